"""Building a tree from a caller's nodes."""
