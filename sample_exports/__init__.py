"""Simulated DATA folders for the demo, and the scripts that write them."""
