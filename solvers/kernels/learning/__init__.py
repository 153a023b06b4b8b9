"""Searches that only multiply by the payoffs: regret matching, descent and splitting."""
