"""Cutting lines at spaces, which also stand inside names and pairs and in place of blank cells."""

import re
from collections.abc import Iterator

from solvers.formats.tables.cells import Name, is_gap, is_text, is_value
from solvers.formats.tables.player_names import is_player_title
from solvers.interrupt import check_cancelled

Line = tuple[int, list[str]]

_NUMBER_LIKE = r"[-+−$€£]{0,2}[\d.]"
_WORD = re.compile(
    r'"[^"]*+"(?!\S)|[(\[][^()\[\]]{1,200}+[)\]]\S*+'
    rf"|(?:\S*?[\d*%](?:[,;] ++| ±\s?| [,;|/] )(?={_NUMBER_LIKE}))?\S++(?: [%€!†](?!\S))?"
    r"(?:(?<=[\d%*]) \((?:n ?= ?)?[\d.]++\)(?!\S))?"
)
_ALIGNED = re.compile(r"\S++(?:(?: |(?<=[,;]) ++)\S++)*+")
_PLAIN = re.compile(r"[-+.\deE \t]*+")
_NUMBERED = re.compile(
    r"^[ \t]*+([^\W\d]++) (\d{1,6}+)[ \t]++\S.*+\n[ \t]*+\1 (?!\2\b)\d{1,6}+[ \t]++\S", re.MULTILINE
)
_TWO_NAMES = re.compile(r"^[ \t]*+([^\W\d]\S*+) ([^\W\d]\S*+) ++[-+$\d.]", re.MULTILINE)
_NAME_BESIDE = re.compile(
    r"^( *+(?:Player|Firm) \w{1,3}+ ++)(?=[^\W\d]\S*+ ++[-(\d])", re.MULTILINE
)
_SAMPLE = 2**16
_LONGEST_WORD = 5000


def spaced_lines(text: str, is_aligned: bool) -> Iterator[Line]:
    if len(beside := _NAME_BESIDE.findall(text[:_SAMPLE])) == 1:  # it goes below, as a remark
        text = text.replace(beside[0], " " * len(beside[0]), 1) + f"\n\n{beside[0]}"
    texts = text.split("\n")
    stem = None if is_aligned else _shared_stem(text)
    joins_words = not (is_aligned or '"' in text or _lists_pairs(text))
    lines = []
    for number, line in enumerate(texts, 1):
        check_cancelled()
        lines.append((number, _cells(line, is_aligned, stem, joins_words)))
    for at, (_, cells) in enumerate(lines[:-1]):
        below = at + 2 if at + 2 < len(lines) and len(lines[at + 1][1]) == 1 else at + 1
        if len(cells) + 1 == len(lines[below][1]) and _stands_over(texts[at], texts[below]):
            cells.insert(0, "")
        elif cells and not any(map(is_value, cells)):
            _restore_diagonal(cells, [line[1] for line in lines[at + 1 : at + 1 + len(cells)]])
    return iter(lines)


def _shared_stem(text: str) -> str | None:
    """The word in labels such as "Agent 1" and "Agent 2"."""
    found = _NUMBERED.search(text[:_SAMPLE])
    return found[1] if found else None


def _lists_pairs(text: str) -> bool:
    """Whether the lines open with two names, and not with one name of two words."""
    pairs = _TWO_NAMES.findall(text[:_SAMPLE])
    return len(pairs) > 2 and all(
        1 < len(set(side)) < len(pairs) for side in zip(*pairs, strict=True)
    )


def _cells(line: str, is_aligned: bool, stem: str | None, joins_words: bool) -> list[str]:
    if not is_aligned and _PLAIN.fullmatch(line):
        return line.split()
    if len(line) < 200 and is_player_title(line) and len(re.findall(r"\d+", line)) == 1:
        return [Name(line.strip())]
    if max(map(len, line.split()), default=0) > _LONGEST_WORD:
        return line.split()
    words = [_unquoted(word) for word in (_ALIGNED if is_aligned else _WORD).findall(line)]
    cells: list[str] = []
    first_value = next((i for i, w in enumerate(words) if is_value(w) and words[i - 1] != stem), 0)
    for at, word in enumerate(words):
        if (cells and cells[-1] == stem and word.isdigit()) or (
            0 < at < first_value and joins_words and _continues_name(line, words[at - 1], word)
        ):
            cells[-1] += " " + word
        else:
            cells.append(word)
    return cells


def _continues_name(line: str, before: str, word: str) -> bool:
    return is_text(before) and is_text(word) and not is_gap(word) and f"{before} {word}" in line


def _unquoted(word: str) -> str:
    return word[1:-1].strip() if len(word) > 1 and word[0] == word[-1] == '"' else word


def _stands_over(heading: str, row: str) -> bool:
    """Whether a heading starts past the row's label and ends over its last cell."""
    label = re.match(r"\s*+\S++", row)
    indent, last = len(heading) - len(heading.lstrip()), row.rstrip().rfind(" ")
    return bool(label and label.end() <= indent) and len(heading.rstrip()) > last + 1


def _restore_diagonal(heading: list[str], rows: list[list[str]]) -> None:
    """Spaces cannot show a blank cell, but a row for each heading, each a cell short, does."""
    has_row_each = [row[:1] for row in rows] == [[name] for name in heading]
    if len(heading) > 1 and has_row_each and all(len(row) == len(heading) for row in rows):
        for at, row in enumerate(rows, 1):
            row.insert(at, "")
        heading.insert(0, "")
