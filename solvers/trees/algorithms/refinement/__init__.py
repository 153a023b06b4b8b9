"""From an equilibrium of a tree to a sequential one (after Miltersen and Sørensen, 2010).

Require every sequence of k moves to have a weight of at least εᵏ⁺¹. An equilibrium of that game, as
ε falls to 0, is quasi-perfect and so sequential. The floors change only the equations' right side,
so no ε is ever chosen: each weight is a polynomial in it, and pivots compare those in order. The
leading terms are the trembles that the checker needs.

`search.py` goes back through the subgames, and solves again only those whose play no beliefs
support. `quasi_perfect.py` does that, in floats and then exactly.
"""
