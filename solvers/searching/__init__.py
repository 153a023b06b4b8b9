"""What algorithms are made of: the Search, portfolios, checkpoints, polytopes and HiGHS."""
