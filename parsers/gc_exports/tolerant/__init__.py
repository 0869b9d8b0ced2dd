"""Text, numbers, dates and tables, read as people really save them."""
