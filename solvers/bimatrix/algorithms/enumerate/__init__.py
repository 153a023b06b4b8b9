"""`enumerate`: its search, its sources of equilibria, and the list that they fill."""
