"""Vendor files in, Injection records out. Knows no chemistry."""
