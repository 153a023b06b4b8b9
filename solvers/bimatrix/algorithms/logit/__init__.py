"""The principal branch of the logit quantal response equilibria."""
