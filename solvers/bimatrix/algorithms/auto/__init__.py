"""`auto`: the schedule of its portfolio, and the members that have no name of their own."""
