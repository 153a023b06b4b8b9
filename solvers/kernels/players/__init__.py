"""Inner loops for games of many players."""
