"""Gambit's .efg format: a line for each node, depth first.

An information set or an outcome that has been described once may be given by its number alone.
"""

import re
from functools import lru_cache
from itertools import count, islice

from gmpy2 import mpq

from solvers.core.errors import InvalidInput, counted, quoted
from solvers.core.limits import Limits
from solvers.core.literals import BadNumber, exact_value
from solvers.formats.contents import Contents
from solvers.formats.decoding.text import line_and_column
from solvers.formats.documents.exact_rows import exact_rows
from solvers.formats.gambit.header import STRING, Tokens
from solvers.formats.gambit.labels import braced, quoted_labels, unquoted, unquoted_labels
from solvers.interrupt import check_cancelled
from solvers.trees.game import Tree, decisions_of, parts_of, sequence_form, tree_of
from solvers.trees.nodes import CHANCE, LEAF
from solvers.trees.reading.draft import Actions, Draft, Flaw, Parts, without_table_advice

_NUMBER = r"\s*+(\d{1,18}+)(?![^\s\"{])"
_SET = rf'{_NUMBER}(?:\s*+({STRING}))?+(?:\s*+\{{((?:[^{{}}"]++|{STRING})*+)\}})?+'
_OUTCOME = rf'{_NUMBER}(?:\s*+{STRING})?+(?:\s*+\{{([^{{}}"]*+)\}})?+'
_NODE = re.compile(
    rf"\s*+(?:t\s*+{STRING}|(?:c\s*+{STRING}|p\s*+{STRING}{_NUMBER}){_SET}){_OUTCOME}",
    re.DOTALL | re.ASCII,
)
_ITEM = re.compile(rf'({STRING})|([^\s,"]+)', re.DOTALL)


def read_efg(text: str, limits: Limits) -> Contents:
    tokens = Tokens(text, "efg")
    draft = Draft(tokens.header(2, limits), limits)
    tokens.comment()
    reader, at, awaited = _Reader(draft, limits), tokens.at, 1
    try:
        while awaited:
            if not (match := _NODE.match(text, at)):
                is_cut = not text[at:].strip()
                raise Flaw(
                    f"is missing: the file ends {counted(awaited, 'node')} short"
                    if is_cut
                    else "is not in the form of a p, c or t line"
                )
            awaited += reader.add(*match.groups()) - 1
            at = match.end()
        if text[at:].strip():
            raise Flaw("comes after the tree has ended")
    except Flaw as flaw:
        raise _at(text, at, str(flaw), flaw.code) from None

    reader.close()

    def misplaced(parts: Parts, node: int, fault: str, code: str) -> InvalidInput:
        match = next(islice(_NODE.finditer(text, tokens.at), node, None))
        return _at(text, match.start(), fault, code)

    return Contents((), "an .efg file", built=tree_of(draft.finish(misplaced), draft.notes()))


def _at(text: str, at: int, fault: str, code: str) -> InvalidInput:
    start = len(text) - len(text[at:].lstrip())
    return InvalidInput(f"the node at .efg {line_and_column(text, start)} {fault}", code=code)


class _Reader:
    def __init__(self, draft: Draft, limits: Limits) -> None:
        self._draft, self._limits = draft, limits
        self._outcomes: dict[int, int] = {}  # from the file's numbers to the draft's
        self._texts = [""]  # each outcome's payoffs, as written
        self._outcome_with = lru_cache(2**12)(self._new_outcome)
        self._chance_sets: dict[int, int] = {}
        self._labels, self._chances = lru_cache(2**12)(_labels), lru_cache(2**12)(self._chance_set)

    def add(
        self,
        player: str | None,
        number: str | None,
        name: str | None,
        actions: str | None,
        outcome: str,
        payoffs: str | None,
    ) -> int:
        """Returns the node's number of children."""
        paid = self._outcome(int(outcome), payoffs) if payoffs is not None or outcome != "0" else 0
        if number is None:
            self._draft.add(LEAF, paid)
            return 0
        if player is not None:
            own_set = self._player_set(int(player), int(number), name, actions)
        elif actions is not None:
            own_set = self._chance_sets[int(number)] = self._chances(actions)
        elif (own_set := self._chance_sets.get(int(number), LEAF)) == LEAF:
            raise Flaw(f"is the first of chance's information set {number}, but lists no actions")
        self._draft.add(own_set, paid)
        return len(self._draft.actions[own_set])

    def close(self) -> None:
        """Break the cycle through its caches, which would keep it until a garbage collection."""
        vars(self).clear()

    def _player_set(self, player: int, number: int, name: str | None, actions: str | None) -> int:
        draft = self._draft
        if (own_set := draft.known_set((player, number))) is not None:
            if actions is not None and self._labels(actions) != draft.actions[own_set]:
                draft.check_actions(own_set, self._labels(actions))
            return own_set
        if not 1 <= player <= len(draft.players):
            raise Flaw(f"is player {player}'s; the header names {len(draft.players)}")
        if actions is None:
            raise Flaw(f"is the first of information set {number}, but lists no actions")
        return draft.new_set(
            (player, number), player - 1, unquoted(name or '""'), self._labels(actions)
        )

    def _chance_set(self, actions: str) -> int:
        items = _ITEM.findall(actions)
        labels, chances = [label for label, _ in items[::2]], [chance for _, chance in items[1::2]]
        if len(items) % 2 or not (items and all(labels) and all(chances)):
            raise Flaw('is chance\'s, and should list its actions as { "name" probability … }')
        return self._draft.chance_set(tuple(unquoted_labels(labels)), chances)

    def _outcome(self, number: int, payoffs: str | None) -> int:
        if known := self._outcomes.get(number):
            earlier = self._texts[known]
            given = earlier if payoffs is None else payoffs
            if given != earlier and self._values(given) != self._values(earlier):
                raise Flaw(
                    f"gives outcome {number} the payoffs {quoted(payoffs)}, but they were "
                    f"{quoted(earlier)}"
                )
            return known
        if payoffs is None:
            raise Flaw(f"is the first with outcome {number}, but lists no payoffs")
        if not number and any(self._values(payoffs)):
            raise Flaw("has payoffs for outcome 0, which stands for none")
        self._outcomes[number] = outcome = self._outcome_with(payoffs)
        return outcome

    def _new_outcome(self, payoffs: str) -> int:
        self._texts.append(payoffs)
        return self._draft.outcome(payoffs.replace(",", " ").split())

    def _values(self, payoffs: str) -> list[mpq]:
        try:
            return [exact_value(text, self._limits) for text in payoffs.replace(",", " ").split()]
        except BadNumber as problem:
            raise Flaw(f"has a payoff that {without_table_advice(problem)}", "bad_number") from None


def _labels(actions: str) -> Actions:
    items = _ITEM.findall(actions)
    if stray := next((word for _, word in items if word), None):
        raise Flaw(f"has {quoted(stray)} among its actions, without quotes")
    return tuple(unquoted_labels([label for label, _ in items]))


def to_efg(tree: Tree) -> bytes:
    parts, game, menu = parts_of(tree), sequence_form(tree), lru_cache(None)(braced)
    heads = [""] * len(parts.actions) + ['t ""']
    for player, decisions in enumerate(decisions_of(tree)):
        ids = game.set_ids[game.set_starts[player] : game.set_starts[player + 1]].tolist()
        for number, (at, name) in enumerate(
            zip(ids, quoted_labels([n for n, _ in decisions]), strict=True), 1
        ):
            heads[at] = f'p "" {player + 1} {number} {name} {menu(parts.actions[at])}'
    for at in (parts.nodes.owners == CHANCE).nonzero()[0].tolist():
        moves = zip(quoted_labels(parts.actions[at]), parts.nodes.chances[at], strict=True)
        heads[at] = '"" { ' + " ".join(f"{label} {chance}" for label, chance in moves) + " }"
    tails = [
        f'{at} "{at}" {{ {", ".join(map(str, row)).replace("+", "")} }}'
        for at, row in enumerate(exact_rows(parts.payoffs))
    ]
    tails[0] = "0"
    check_cancelled()
    # Gambit would take chance nodes that share a set for a lapse in chance's recall.
    is_chance, numbers = [bool(own) for own in (*parts.nodes.chances, ())], count(1)
    lines = (
        (f'c "" {next(numbers)} ' if is_chance[own] else "") + f"{heads[own]} {tails[outcome]}\n"
        for own, outcome in zip(parts.nodes.sets.tolist(), parts.outcomes.tolist(), strict=True)
    )
    return f'EFG 2 R "" {braced(tree.players)}\n""\n\n{"".join(lines)}'.encode()
