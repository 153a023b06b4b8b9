"""A list of equilibria, and the mixes between them."""

from collections.abc import Iterator, Sequence
from itertools import islice

from .claims import MOST_LISTED, refinements_of
from .model import Document, Listed, Listing
from .profiles import payoff_texts, tables_of
from .words import SIDES, is_matrix, listed, payoff_noun, short_fraction

_SAMPLE = 5  # of a matrix game's, if there are too many to show
_MOST_OF_OTHER_FORMS = 12  # each of which takes many lines


def listing_of(job: Document) -> Listing:
    count = len(job["equilibria"])
    if not is_matrix(job):
        return Listing(_first(job, _MOST_OF_OTHER_FORMS), count, [], [*_components(job)])
    if count <= MOST_LISTED:
        return Listing(_first(job, count), count, [], [*_nash_subsets(job)])
    return Listing(_first(job, _SAMPLE), count, [*_overview(job)], [])


def _first(job: Document, count: int) -> list[Listed]:
    return [
        Listed(
            number,
            f"{payoff_noun(job).capitalize()}s {listed(payoff_texts(job, profile))}",
            _remark(profile),
            tables_of(job, profile),
        )
        for number, profile in enumerate(job["equilibria"][:count], 1)
    ]


def _remark(profile: Document) -> str:
    radius = profile.get("radius")
    return ", ".join(filter(None, [_kind(profile), radius and f"proved to within {radius:.0e}"]))


def _kind(profile: Document) -> str:
    if profile.get("subgame_perfect") is False:
        return "not subgame perfect"
    if profile.get("undominated") is False:  # in a list that was decided
        return "weakly dominated"
    return " and ".join(refinements_of(profile))


def _overview(job: Document) -> Iterator[str]:
    for player, (side, key) in enumerate(zip(SIDES, "xy", strict=True)):
        sizes = [sum(map(bool, one[key])) for one in job["equilibria"]]
        payoffs = [one["payoffs"][player] for one in job["equilibria"]]
        low, high = (short_fraction(end(payoffs)) for end in (min, max))
        yield (
            f"The {side} player uses {min(sizes)} to {max(sizes)} actions, "
            f"for a {payoff_noun(job)} from {low} to {high}."
        )


def _components(job: Document) -> Iterator[list[str]]:
    members = (one["equilibria"] for one in job.get("components") or ())
    for some in islice((one for one in members if one[1:]), _MOST_OF_OTHER_FORMS):
        names = [str(at + 1) for at in some[:_MOST_OF_OTHER_FORMS]]
        if len(some) > len(names):
            names.append("others")
        yield [f"Infinitely many equilibria lie between {listed(names)}."]


def _nash_subsets(job: Document) -> Iterator[list[str]]:
    for component in job.get("components") or ():
        if component["nash_subsets"] is None:
            numbers = _numbers(component["equilibria"])
            yield [f"Paths of equilibria link {numbers}, in too many ways to list."]
        for subset in component["nash_subsets"] or ():
            if subset[1:]:
                yield _continuum(job["equilibria"], subset)


def _continuum(equilibria: Sequence[Document], subset: Sequence[int]) -> list[str]:
    first, *others = (equilibria[at]["exact"] for at in subset)
    who = "Each player"
    for side, key in zip(SIDES, "xy", strict=True):
        if all(other[key] == first[key] for other in others):
            who = f"While the {side} player keeps to the same strategy, the other"
    return [
        f"Everything between {_numbers(subset)} is an equilibrium too.",
        f"{who} may mix its strategies from these in any proportion.",
    ]


def _numbers(positions: Sequence[int]) -> str:
    return listed([str(position + 1) for position in positions])
