"""Linear algebra: exact solves, linear programs, and large products that can be interrupted."""
