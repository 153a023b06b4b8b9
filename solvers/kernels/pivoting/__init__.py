"""The pivot, and every path that is made of pivots."""
