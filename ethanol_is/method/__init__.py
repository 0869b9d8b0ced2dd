"""The arithmetic of the method: pure functions, no files, no clock."""
