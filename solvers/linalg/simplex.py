"""The optimum of a `Program`, proved in integers.

From a basis that floats found, this usually has only to check. Otherwise it pivots: by the dual
simplex method until the basis is feasible, and then by the primal. If a basis comes round again, it
turns to the least-index criss-cross rule (Terlaky, 1985), which is slow but ends from anywhere.
"""

from collections.abc import Callable, Iterator

from gmpy2 import mpq

from solvers.linalg.program import (
    Corner,
    ExactBasis,
    Program,
    Rates,
    Sparse,
    Variable,
    form_of,
    negatives,
    product,
    size_of,
)

Pivot = tuple[Variable, Variable]
_FINENESS = 2**64


def improvements(
    program: Program, basis: ExactBasis, known: mpq | None, on_pivot: Callable[[], object]
) -> Iterator[Sparse]:
    """Ever better feasible weights, each above the `known` value. Its end proves that there is
    nothing better than the last, or than that value."""
    if not basis.weights:
        basis = ExactBasis(program, Corner(basis.corner.columns[:1] or [0], []))
    seen, has_cycled, aim = set[str](), False, None
    while True:
        if basis.improves_on(known):
            known = basis.value
            yield basis.played()
        if basis.proves_best(known):
            return
        has_cycled |= (key := repr(basis.corner)) in seen
        seen.add(key)
        if has_cycled:
            pivot = _criss_cross(program, basis)
        elif not basis.faults:
            pivot = _primal(program, basis)
        elif aim is None and not basis.gains.rising():
            pivot = _dual(program, basis, basis.gains)
        else:
            aim = aim or _shifted_objective(program, basis.gains)
            pivot = _dual(program, basis, basis.rates(aim))
        basis = ExactBasis(program, basis.corner.exchanged(*pivot))
        on_pivot()


def _shifted_objective(program: Program, gains: Rates) -> Sparse:
    """One nearby for which no variable is worth raising."""
    aim = {column: _FINENESS * entry for column, entry in enumerate(program.objective)}
    for variable in gains.rising():
        shift = int(2 * _FINENESS * gains.numerators[variable] // gains.denominator) + 1
        for column, entry in form_of(program, variable).items():
            aim[column] -= shift * entry
    return aim


def _dual(program: Program, basis: ExactBasis, gains: Rates) -> Pivot:
    leaving = min(basis.faults, key=lambda v: mpq(basis.faults[v], size_of(program, v)))
    rates = basis.rates(form_of(program, leaving))

    def merit(variable: Variable) -> tuple[mpq, int]:
        rate = rates.numerators[variable]
        return mpq(gains.numerators[variable], rate), rate * size_of(program, variable)

    return max(rates.rising(), key=merit), leaving


def _primal(program: Program, basis: ExactBasis) -> Pivot:
    gains = basis.gains
    entering = max(gains.rising(), key=lambda v: gains.numerators[v] * size_of(program, v))
    falling = negatives(program, basis.direction(entering))

    def nearness(variable: Variable) -> tuple[mpq, mpq]:
        room, rate = product(form_of(program, variable), basis.weights), falling[variable]
        return mpq(room, rate), mpq(-rate, size_of(program, variable))

    return entering, max(falling, key=nearness)


def _criss_cross(program: Program, basis: ExactBasis) -> Pivot:
    chosen = min([*basis.faults, *basis.gains.rising()])
    if chosen in basis.faults:
        return min(basis.rates(form_of(program, chosen)).rising()), chosen
    return chosen, min(negatives(program, basis.direction(chosen)))
