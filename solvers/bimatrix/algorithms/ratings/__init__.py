"""Ratings that say how far to trust them."""
