"""The decimal digits of floats, and numbers of twice their length."""
