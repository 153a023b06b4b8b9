"""One module per algorithm; `solvers.registry` names them."""
