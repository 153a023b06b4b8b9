"""The headers of Gambit's two formats."""

import re
from collections.abc import Sequence

from solvers.core.errors import InvalidInput, quoted
from solvers.core.limits import Limits
from solvers.core.names import Labels
from solvers.formats.decoding.text import line_and_column
from solvers.formats.gambit.labels import braced, unquoted, unquoted_labels

STRING = r'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(rf'[\s,]*+({STRING}|[{{}}]|[^\s,{{}}"]++|"|\Z)', re.DOTALL)
_UNLABELLED = "Player {} has no labels."


class Tokens:
    def __init__(self, text: str, kind: str) -> None:
        self.text, self.at, self._kind = text, 0, kind

    def _match(self) -> re.Match[str]:
        match = _TOKEN.match(self.text, self.at)
        assert match  # the pattern takes any character, and the end
        return match

    def peek(self) -> str:
        return self._match()[1]

    def take(self, pattern: str, wanted: str) -> str:
        match = self._match()
        if not re.fullmatch(pattern, match[1], re.DOTALL):
            found = quoted(match[1]) if match[1] else "the end of the file"
            place = line_and_column(self.text, match.start(1))
            raise InvalidInput(f".{self._kind} {place}: expected {wanted}, found {found}")
        self.at = match.end()
        return match[1]

    def accept(self, brace: str) -> bool:
        return self.peek() == brace and bool(self.take(".", brace))

    def string(self, wanted: str) -> str:
        return unquoted(self.take('".*"', f"{wanted} in quotes"))

    def strings(self, wanted: str, limits: Limits) -> list[str]:
        self.take("{", f"'{{' before the {wanted}s")
        items = []
        while not self.accept("}"):
            items.append(self.take('".*"', f"a {wanted} in quotes"))
            limits.check_shape(1, len(items))
        return unquoted_labels(items)

    def header(self, version: int, limits: Limits) -> list[str]:
        """Returns the players' names."""
        self.take(f"(?i){self._kind}", self._kind.upper())
        self.take(str(version), f"version {version}")
        self.take("(?i)[RD]", "R or D")
        self.string("the title")
        return self.strings("player name", limits)

    def comment(self) -> str:
        return self.string("the comment") if self.peek().startswith('"') else ""


def nfg_header(players: Sequence[str], labels: Sequence[Labels], shape: Sequence[int]) -> bytes:
    """The format has labels for all players or for none, so its comment says who had none."""
    start = f'NFG 1 R "" {braced(players)}'
    if not any(labels):
        return f"{start} {{ {' '.join(map(str, shape))} }}\n".encode()
    lists = (braced(own or _numbering(count)) for own, count in zip(labels, shape, strict=True))
    remarks = " ".join(_UNLABELLED.format(at) for at, own in enumerate(labels, 1) if not own)
    comment = f'"{remarks}"\n' if remarks else ""
    return f"{start} {{ {' '.join(lists)} }}\n{comment}".encode()


def labels_as_given(labels: Sequence[Labels], comment: str) -> list[Labels]:
    """Without those that `nfg_header` made up."""
    return [
        None if own and _UNLABELLED.format(at) in comment and own == _numbering(len(own)) else own
        for at, own in enumerate(labels, 1)
    ]


def _numbering(count: int) -> list[str]:
    return [*map(str, range(1, count + 1))]
