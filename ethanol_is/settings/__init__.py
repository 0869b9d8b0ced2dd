"""What a lab can set, as checked, immutable records."""
