"""Finding files in the data folders, once or for ever."""
