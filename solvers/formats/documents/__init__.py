"""JSON, and NumPy's arrays."""
