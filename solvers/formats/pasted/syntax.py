"""The nested brackets of Python, NumPy, R and MATLAB, parsed as data."""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from solvers.core.errors import InvalidInput, quoted
from solvers.interrupt import check_cancelled

_TOKEN = re.compile(
    r"""(?:[ \t\xa0]|[#%].*+|//.*+|\.\.\.[ \t]*+\n(?![ \t]*+\[)|\\\n)*+(?:
      (?P<cut>\.\.\.|…)
    | (?P<number>[-+−]?(?:\d[\d_]*+\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?(?:/\d++)?)L?(?![\w.])
    | (?P<name>-?[^\W\d][\w.]*+)
    | (?P<text>(?<![\w\])}])(?:'[^'\n]*+'|"[^"\n]*+"))
    | (?P<mark><-|:=|[\s\S]|\Z))""",
    re.VERBOSE,
)
_CLOSERS = {"[": "]", "(": ")", "{": "}"}


class Token(NamedTuple):
    kind: str
    text: str
    line: int
    is_spaced: bool


class Group(NamedTuple):
    """What stands between two brackets. A call has its function's name."""

    bracket: str
    items: "list[Token | Group]"
    keywords: "dict[str, Token | Group]"
    line: int
    name: str = ""


class Parser:
    def __init__(self, text: str, most_depth: int) -> None:
        self._tokens, self._most_depth = _tokens(text), most_depth
        self.token = next(self._tokens)

    def advance(self) -> Token:
        token, self.token = self.token, next(self._tokens, self.token)
        return token

    def is_at(self, *marks: str) -> bool:
        return self.token.kind == "mark" and self.token.text in marks

    def refuse(self) -> NoReturn:
        _, text, line, _ = self.token
        if self.token.kind == "cut":
            raise InvalidInput(
                f"line {line} has '...', so the printout is cut short; print all of it"
            )
        if not text:
            raise InvalidInput(f"the text ends on line {line} with a bracket still open")
        raise InvalidInput(
            f"line {line} has {quoted(text)} where a plain number belongs; nothing is evaluated"
        )

    def value(self, depth: int = 0) -> Token | Group:
        if self.is_at(*_CLOSERS):
            return self._group("", depth)
        if self.token.kind not in ("number", "name", "text"):
            self.refuse()
        token = self.advance()
        is_call = token.kind == "name" and self.is_at("(") and not self.token.is_spaced
        return self._group(token.text, depth) if is_call else token

    def _group(self, name: str, depth: int) -> Group:
        opener = self.advance()
        if depth >= self._most_depth:
            raise InvalidInput(
                f"line {opener.line} nests more than {self._most_depth} deep, the limit"
            )
        rows: list[list[Token | Group]] = [[]]
        keywords, separators, separator = {}, set(), ","
        while not self.is_at(_CLOSERS[opener.text]):
            if self.is_at(",", ";", "\n"):
                mark = self.advance().text
                breaks_row = mark == "\n" and opener.text == "[" and not depth and separator != ","
                if rows[-1] and (mark == ";" or (breaks_row and isinstance(rows[-1][-1], Token))):
                    rows.append([])
                elif mark == separator == ",":
                    self.refuse()
                separator = separator if mark == "\n" and separator else mark
                continue
            if not separator and not self.token.is_spaced:
                self.refuse()
            if rows[-1]:
                separators.add(separator or " ")
            item, separator = self.value(depth + 1), ""
            if isinstance(item, Token) and item.kind != "number" and self.is_at("=", ":"):
                self.advance()
                while self.is_at("\n"):
                    self.advance()
                keywords[item.text.strip("'\"")] = self.value(depth + 1)
            else:
                rows[-1].append(item)
        if {",", " "} <= separators:  # as in [1, 2 -3]
            raise InvalidInput(
                f"a comma is missing in the brackets that open on line {opener.line}"
            )
        self.advance()
        if len(rows) > 1:
            rows = [[Group("[", row, {}, row[0].line) for row in rows if row]]
        return Group(opener.text, rows[0], keywords, opener.line, name)


def _tokens(text: str) -> Iterator[Token]:
    line = 1
    for count, found in enumerate(_TOKEN.finditer(text)):
        if not count % 4096:
            check_cancelled()
        kind = found.lastgroup or "mark"
        yield Token(kind, found[kind], line, found.start(kind) > found.start())
        line += found[0].count("\n")
