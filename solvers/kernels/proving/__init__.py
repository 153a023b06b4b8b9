"""Exact arithmetic for certificates."""
