"""The optimum of a `Program`, proved in integers.

From a basis that floats found, this usually has only to check. Otherwise it pivots: by the dual
simplex method until the basis is feasible, and then by the primal. If a basis comes round again, it
turns to the least-index criss-cross rule (Terlaky, 1985), which is slow but ends from anywhere.
"""

from collections.abc import Callable, Iterator

from gmpy2 import mpq

from solvers.linalg.program import (
    Basis,
    ExactBasis,
    Program,
    Rates,
    Sparse,
    Variable,
    form_of,
    negatives,
    product,
    scale_of,
)

Pivot = tuple[Variable, Variable]
_FINENESS = 2**64


def improvements(
    program: Program, basis: ExactBasis, known: mpq | None, on_pivot: Callable[[], object]
) -> Iterator[Sparse]:
    """Ever better feasible weights, each above the `known` value. Its end proves that there is
    nothing better than the last, or than that value."""
    if not basis.weights:
        basis = ExactBasis(program, Basis(basis.indices.columns[:1] or [0], []))
    seen, has_cycled, shifted = set[str](), False, None
    while True:
        if basis.improves_on(known):
            known = basis.value
            yield basis.played()
        if basis.proves_best(known):
            return
        has_cycled |= (key := repr(basis.indices)) in seen
        seen.add(key)
        if has_cycled:
            pivot = _criss_cross(program, basis)
        elif not basis.infeasibilities:
            pivot = _primal(program, basis)
        elif shifted is None and not basis.reduced_costs.rising():
            pivot = _dual(program, basis, basis.reduced_costs)
        else:
            shifted = shifted or _shifted_objective(program, basis.reduced_costs)
            pivot = _dual(program, basis, basis.rates(shifted))
        basis = ExactBasis(program, basis.indices.exchanged(*pivot))
        on_pivot()


def _shifted_objective(program: Program, reduced_costs: Rates) -> Sparse:
    """A nearby objective for which the basis is dual feasible."""
    shifted = {column: _FINENESS * entry for column, entry in enumerate(program.objective)}
    for variable in reduced_costs.rising():
        numerator = reduced_costs.numerators[variable]
        shift = int(2 * _FINENESS * numerator // reduced_costs.denominator) + 1
        for column, entry in form_of(program, variable).items():
            shifted[column] -= shift * entry
    return shifted


def _dual(program: Program, basis: ExactBasis, reduced_costs: Rates) -> Pivot:
    leaving = min(
        basis.infeasibilities, key=lambda v: mpq(basis.infeasibilities[v], scale_of(program, v))
    )
    rates = basis.rates(form_of(program, leaving))

    def merit(variable: Variable) -> tuple[mpq, int]:
        rate = rates.numerators[variable]
        return mpq(reduced_costs.numerators[variable], rate), rate * scale_of(program, variable)

    return max(rates.rising(), key=merit), leaving


def _primal(program: Program, basis: ExactBasis) -> Pivot:
    reduced_costs = basis.reduced_costs
    entering = max(
        reduced_costs.rising(), key=lambda v: reduced_costs.numerators[v] * scale_of(program, v)
    )
    falling = negatives(program, basis.direction(entering))

    def nearness(variable: Variable) -> tuple[mpq, mpq]:
        room, rate = product(form_of(program, variable), basis.weights), falling[variable]
        return mpq(room, rate), mpq(-rate, scale_of(program, variable))

    return entering, max(falling, key=nearness)


def _criss_cross(program: Program, basis: ExactBasis) -> Pivot:
    chosen = min([*basis.infeasibilities, *basis.reduced_costs.rising()])
    if chosen in basis.infeasibilities:
        return min(basis.rates(form_of(program, chosen)).rising()), chosen
    return chosen, min(negatives(program, basis.direction(chosen)))
