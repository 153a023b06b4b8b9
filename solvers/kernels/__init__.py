"""Inner loops, on arrays alone. A folder is compiled as one unit, and is Python until then."""
