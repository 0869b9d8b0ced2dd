"""The pipeline for ever: a small process that watches, and a short-lived one that works."""
