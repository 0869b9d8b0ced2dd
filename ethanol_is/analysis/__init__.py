"""Injections and settings in, batch results out."""
