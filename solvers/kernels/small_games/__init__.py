"""A small game's whole search in one call."""
