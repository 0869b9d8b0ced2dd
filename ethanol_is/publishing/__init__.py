"""Keeps the reports in step with the ledger."""
