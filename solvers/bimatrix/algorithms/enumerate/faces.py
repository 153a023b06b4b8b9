"""Every vertex of a face of a best-response polytope, exactly."""

from collections.abc import Generator, Iterator

from solvers.bimatrix.pivoting.exact_vertex import ExactVertex

_MOST_BASES = 10**6  # each one visited is remembered


class FaceTooLarge(Exception):
    pass


def face_vertices(v: ExactVertex, zero: set[int]) -> Iterator[bool]:
    """Move `v` over the face on which the `zero` variables vanish.

    Yields True when `v` is at a vertex, perhaps not for the first time, and False between times
    so that the caller can share the clock.
    """
    support = [i for i in range(v.variables) if i not in zero]
    tight = [i - v.variables for i in zero if i >= v.variables]
    if len(support) == len(tight):
        feasible = v.pivot_to(support, tight)
        if len(v.support) == len(support):  # not singular, so there is no other point
            yield feasible
            return
    v.pivot_to([], [])
    banned = yield from _minimise(v, zero)
    if zero <= v.vanishing():
        yield from _visit_bases(v, banned)


def _minimise(v: ExactVertex, zero: set[int]) -> Generator[bool, None, set[int]]:
    """The simplex method on the sum of `zero`. Returns what must stay nonbasic at its optimum."""
    while True:
        banned = zero & set(v.nonbasic())
        for entering in sorted(set(v.nonbasic()) - zero):
            yield False
            edge = v.edge(entering)
            fall = sum(rate for variable, rate in edge.rates() if variable in zero)
            if fall > 0:
                v.follow(edge, v.blocker(edge))
                break
            if fall < 0:
                banned.add(entering)
        else:
            return banned


def _visit_bases(v: ExactVertex, banned: set[int]) -> Iterator[bool]:
    """Depth first over the lexicographically feasible bases, which include one for each vertex."""
    basis = 0  # as a bit set, relative to the first
    visited = {basis}
    stack: list[tuple[list[int], int | None]] = [(v.nonbasic(), None)]
    yield True
    while stack:
        untried, way_back = stack[-1]
        if not untried:
            stack.pop()
            if way_back is not None:
                basis ^= 1 << way_back | 1 << v.enter(way_back)
            continue
        if (entering := untried.pop()) in banned:
            continue
        edge = v.edge(entering)
        leaving = v.blocker(edge)
        is_new = (neighbour := basis ^ (1 << entering | 1 << leaving)) not in visited
        if is_new:
            if len(visited) * (1 + neighbour.bit_length() // 1000) > _MOST_BASES:
                raise FaceTooLarge
            v.follow(edge, leaving)
            visited.add(basis := neighbour)
            stack.append((v.nonbasic(), leaving))
        yield is_new
