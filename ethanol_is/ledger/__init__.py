"""The SQLite record of every export seen and every value reported."""
