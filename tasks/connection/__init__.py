"""Reaching Redis: its address, connections to it, and noticing that it has been replaced."""
