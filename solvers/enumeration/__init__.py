"""The parts of `enumerate`."""
