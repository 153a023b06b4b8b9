"""Best-response polytopes, and the ways to move between their vertices."""
