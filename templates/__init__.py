"""Jinja pages and their CSS."""
