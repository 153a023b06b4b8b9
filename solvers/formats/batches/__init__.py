"""Many games at once: from a caller's arguments, or from one file."""
