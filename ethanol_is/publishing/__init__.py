"""Keeps the ledger in step with the data folders, and the reports with the ledger."""
