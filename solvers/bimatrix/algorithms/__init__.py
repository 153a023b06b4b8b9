"""A module or a folder for each algorithm. `registry.py` lists them."""
