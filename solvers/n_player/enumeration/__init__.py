"""Every equilibrium of three or more players, one support at a time.

On a support, the equilibria are the solutions of some multilinear equations and inequalities
(`supports.py`). Interval search (`subdivision.py`) bounds how many there are, and says about where.
If ties defeat it, exact elimination (`elimination.py`) counts them, or shows that there are
infinitely many. Neither knows of games. `algorithms/census.py` has each one proved.

Invariant: a list is complete only if, for every support, the judge has proved as many distinct
equilibria as that support is proved to have at most.
"""
