"""Searches over pairs of supports."""
