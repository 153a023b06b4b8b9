"""What Gambit's two formats share: their header's tokens, and labels that Gambit takes."""

import re
from collections.abc import Sequence

from solvers.formats.decoding import line_and_column
from solvers.games.errors import InvalidInput, quoted
from solvers.games.limits import Limits
from solvers.games.names import distinct

STRING = r'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(rf'[\s,]*+({STRING}|[{{}}]|[^\s,{{}}"]++|"|\Z)', re.DOTALL)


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
            items.append(self.string(f"a {wanted}"))
            limits.check_shape(1, len(items))
        return items

    def header(self, version: int, limits: Limits) -> list[str]:
        """Returns the players' names."""
        self.take(f"(?i){self._kind}", self._kind.upper())
        self.take(str(version), f"version {version}")
        self.take("(?i)[RD]", "R or D")
        self.string("the title")
        return self.strings("player name", limits)

    def skip_comment(self) -> None:
        if self.peek().startswith('"'):
            self.string("the comment")


def unquoted(string: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", string[1:-1]) if "\\" in string else string[1:-1]


def quoted_labels(labels: Sequence[str]) -> list[str]:
    """Distinct, and none blank."""
    names = distinct([_printable(label) or str(at) for at, label in enumerate(labels, 1)])
    return ['"' + name.replace('"', '\\"') + '"' for name in names]


def braced(labels: Sequence[str]) -> str:
    return "{ " + " ".join(quoted_labels(labels)) + " }"


def _printable(label: str) -> str:
    """Gambit takes only printable ASCII with single inner spaces. A backslash could eat a quote."""
    words = " ".join(label.split())
    if words.isascii() and words.isprintable() and "\\" not in words:
        return words
    return "".join(c if " " <= c <= "~" and c != "\\" else f"<U+{ord(c):04X}>" for c in words)
