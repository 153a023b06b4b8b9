"""Which player a title, a heading or a file's name speaks of."""

import re
from collections.abc import Sequence

from solvers.core.labelled import folded
from solvers.formats.contents import Matrix

ROW, COLUMN = 0, 1
_WORD = re.compile(r"II?(?![a-z])|[A-Z]?[a-z]+|[^\W\d_]|\d+")
_PAYOFF = {"payoff", "payoffs", "utility", "utilities", "profit", "profits", "reward", "rewards"}
_PAYOFF |= {"cost", "costs", "gain", "gains", "score", "scores", "matrix"}
_NUMBERED = _PAYOFF | {"player", "p", "u", "pi", "π", "firm", "agent", "team", "country"}
_NUMBERED |= {"spieler", "joueur", "jugador", "giocatore", "jogador"}
_NUMERALS = {"1": ROW, "one": ROW, "i": ROW, "a": ROW, "2": COLUMN, "two": COLUMN, "ii": COLUMN}
_NAMES = {"row": ROW, "first": ROW, "b": COLUMN, "col": COLUMN, "column": COLUMN, "second": COLUMN}
_LINKS = {"s", "the", "of", "to", "for", "in", "auszahlung", "auszahlungen", "für", "du", "del"}
_LETTERS = {("c", "r"), ("y", "x"), ("2", "1")}  # these name the players only side by side


def _words(text: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(text[:300])]


def mentions(text: str, players: tuple[str, str] = ("", "")) -> list[int]:
    """The players that it names, in order. Names from the table's own margins come first."""
    words = _words(text)
    own = [(_position(_words(name), words), player) for player, name in enumerate(players)]
    if folded(players[0]) != folded(players[1]) and (
        named := [player for at, player in sorted(own) if at >= 0]
    ):
        return named
    found = []
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        if word in _NAMES:
            found.append(_NAMES[word])
        elif word in _NUMERALS and before in _NUMBERED:
            found.append(_NUMERALS[word])
        elif word == "a" and after in {"", "s", "csv", *_PAYOFF}:
            found.append(ROW)
    return found


def _position(name: list[str], words: list[str]) -> int:
    return next((i for i in range(len(words)) if name and words[i : i + len(name)] == name), -1)


def is_player_title(text: str) -> bool:
    """Such as "Player 2" or "Payoffs to firm 1:", whose number is no payoff."""
    numbers = [word for word in _words(text) if word.isdigit()]
    return len(numbers) == 1 and bool(mentions(text)) and not mentions(re.sub(r"\d", "", text))


def are_players(first: str, second: str) -> bool:
    named = {tuple(mentions(name)[:1]) for name in (first, second)}
    return named == {(ROW,), (COLUMN,)} or _letters(first, second) or _letters(second, first)


def own_titles(first: Matrix, second: Matrix) -> tuple[list[str], list[str]]:
    """Without those that both have, such as the name over their columns, which tell nothing."""
    ours = [name for name in first.names if name not in second.names]
    return ours, [name for name in second.names if name not in first.names]


def titles_name_both_players(first: Matrix, second: Matrix) -> bool:
    """Whether their titles say whose payoffs each holds, and no more. "Game B" and "Player 2 is
    weak" mention a player too."""
    players = first.players if any(first.players) else second.players
    ours, theirs = own_titles(first, second)
    return any(
        {_owner(a, players), _owner(b, players)} == {ROW, COLUMN}
        or _letters(a, b)
        or _letters(b, a)
        for a in ours
        for b in theirs
    )


def _owner(title: str, players: tuple[str, str]) -> int | None:
    words = {*_words(title)}
    said = words - _NUMBERED - _LINKS
    owners = [player for player, name in enumerate(players) if said and said <= {*_words(name)}]
    if len(owners) == 1:
        return owners[0]
    is_numbered_table = "matrix" in words and "player" not in words and not said & {"a", "b"}
    if len(said) != 1 or (is_numbered_table and said <= _NUMERALS.keys()):
        return None
    return (_NUMERALS | _NAMES).get(said.pop()) if mentions(title) else None


def _letters(column: str, row: str) -> bool:
    return (column.strip(" :=").lower(), row.strip(" :=").lower()) in _LETTERS


def column_player_is_first(first: Matrix, second: Matrix) -> bool:

    players = first.players if any(first.players) else second.players
    ours, theirs = own_titles(first, second)
    if ours and theirs and _letters(ours[0], theirs[0]):
        return True
    said = [_first_mentions(names, players) for names in (ours, theirs)]
    while all(said) and said[0][0] == said[1][0]:
        said = [said[0][1:], said[1][1:]]
    return said[0][:1] == [COLUMN] or said[1][:1] == [ROW]


def _first_mentions(names: Sequence[str], players: tuple[str, str]) -> list[int]:
    return next(filter(None, (mentions(name, players) for name in names)), [])


def title_of_column_payoffs(matrix: Matrix) -> str | None:
    """The title, if it says that a lone matrix is the column player's."""
    for name in matrix.names:
        named = mentions(name, ("", "") if name in matrix.players else matrix.players)
        if named == [COLUMN] and _PAYOFF & set(_words(name)) - {"matrix"}:
            return name
    return None


def order_in_pairs(captions: Sequence[str], players: tuple[str, str]) -> tuple[str, str]:
    """The names of a pair's two halves, from a caption such as "(Column, Row)"."""
    for caption in captions:
        for inside in re.findall(r"\(([^()]*)\)", caption):
            if mentions(inside, players) == [COLUMN, ROW]:
                return "column player", "row player"
        rest, count = re.subn(r"(?i)\bfirst\b", "", caption)
        if count and mentions(rest, players)[:1] == [COLUMN]:
            return "column player", "row player"
    return "", ""
