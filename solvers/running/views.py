"""A result in one line, and as HTML."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from solvers.games.errors import counted
from solvers.games.markup import listing, panel
from solvers.games.names import SIDES, name_of, short_text
from solvers.games.profile import Profile, payoff_texts, strategy_tables, texts_of
from solvers.running.ranking_markup import ranking_tables

_MOST_NAMED = 4


def headline(result: Any) -> str:
    if result.error:
        return f"refused, since {result.error}"
    is_whole = result.stop_reason == "equilibrium" or result.complete
    is_whole = is_whole or (result.algorithm, result.stop_reason) == ("ratings", "exhausted")
    ending = "" if is_whole else f", stop_reason={result.stop_reason!r}"
    size = "×".join(map(str, result.shape))
    noun = "tree" if result.form == "tree" else f"{size} game"
    return f"{_found(result)} of a {noun}, by {result.algorithm}{ending}"


def _found(result: Any) -> str:
    if result.equilibria is not None:
        count = counted(len(result.equilibria), "proved equilibrium", "proved equilibria")
        return f"{'exactly' if result.complete else 'at least'} {count}"
    if answer := result.correlated or result.stackelberg:
        rank = "the best" if answer.optimal else "a" if answer.certified else "an unproved"
        return f"{rank} {'commitment' if result.stackelberg else 'correlated equilibrium'}"
    if result.best is None:
        return "estimated ratings" if result.ratings else "no answer"
    if not result.best.certified:
        return f"ε = {result.best.epsilon:.3g}"
    within = f" (to within {result.best.radius:.0e})" if result.best.radius else ""
    return f"a proved {'subgame perfect ' * bool(result.subgame_perfect)}equilibrium{within}"


def result_html(result: Any) -> str:
    line = headline(result)
    return panel(
        line if line[0] == "ε" else line[0].upper() + line[1:],
        (_tables if result.form == "bimatrix" else _general_tables)(result),
        result.notes,
    )


def _general_tables(result: Any) -> Iterator[str]:
    if result.equilibria:
        rows = (
            (str(at), ", ".join(one.payoff_texts()), one.standing())
            for at, one in enumerate(result.equilibria)
        )
        yield listing("Payoffs of each; the first is shown", rows, len(result.equilibria))
    if result.best:
        yield from result.best.tables()
    if advice := result.correlated:
        title = "Payoffs " + ", ".join(map(short_text, advice.exact_payoffs))
        named = (
            (
                [
                    name_of(own, "action", at)
                    for own, at in zip(result.labels, actions, strict=True)
                ],
                share,
            )
            for *actions, share in sorted(advice.cells, key=lambda cell: -float(cell[-1]))
        )
        yield listing(
            title, ((", ".join(names), short_text(p)) for names, p in named), len(advice.cells)
        )


def _tables(result: Any) -> Iterator[str]:
    def name(side: str, action: int) -> str:
        return name_of(getattr(result, f"{side}_labels"), side, action)

    def mix(profile: Profile, at: int) -> str:
        played = [action for action, share in enumerate([*profile][at]) if share]
        shares = zip(texts_of(profile, at, played[:_MOST_NAMED]), played, strict=False)
        parts = [f"{share} " * (share != "1") + name(SIDES[at], i) for share, i in shares]
        return " + ".join(parts + ["…"] * (len(played) > _MOST_NAMED))

    if result.ratings:
        yield from ranking_tables(result)
    if result.equilibria:
        rows = (
            (str(number), mix(one, 0), mix(one, 1), ", ".join(payoff_texts(one)))
            for number, one in enumerate(result.equilibria)
        )
        heading = ["", "row player", "column player", "payoffs"]
        yield listing("", chain([heading], rows), 1 + len(result.equilibria))
    elif result.best:
        yield from strategy_tables(result.best)
    if answer := result.correlated or result.stackelberg:
        title = "Payoffs {} and {}".format(*map(short_text, answer.exact_payoffs))
        if result.correlated:
            played = [(p, f"{name('row', i)}, {name('column', j)}") for i, j, p in answer.cells]
        else:
            played = [(p, name(answer.leader, i)) for i, p in enumerate(answer.commitment) if p]
            title += f"; the response is {name(SIDES[answer.leader == 'row'], answer.response)}"
        played.sort(key=lambda pair: -float(pair[0]))
        yield listing(title, ((what, short_text(p)) for p, what in played), len(played))
