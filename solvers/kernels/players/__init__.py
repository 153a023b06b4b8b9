"""Inner loops for games of three or more players."""
