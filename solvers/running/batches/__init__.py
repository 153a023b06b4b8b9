"""`solve_many`, and a worker's share of a batch."""
