"""From a request to a result: the registry, the driver that owns the clock, and `solve`."""
