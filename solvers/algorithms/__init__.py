"""One module or folder for each name in `solvers.running.registry`."""
