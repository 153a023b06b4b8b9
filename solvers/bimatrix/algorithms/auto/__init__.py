"""`auto`: a portfolio of searches that take turns, since no one method suits every game.

`schedule.py` picks the members and shares out the time by their `progress.py`. The members with no
name of their own are `shortcuts.py`, `centroid.py`, `learning.py`, `descent.py`, `reduction.py` and
`warm_start.py`. When floats fail, `escalation.py` adds `fine_paths.py`, `rescaling.py`, exact
pivots, and `magnifying.py`, which searches `last_digits.py`. `first_equilibrium.py` runs all this
for other algorithms.
"""
