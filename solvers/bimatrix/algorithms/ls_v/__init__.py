"""`ls-v`: its search, and the linear program that is its objective."""
