"""The cells of tables in HTML, and in the markup of a wiki."""

import re
from collections.abc import Iterator
from html import escape
from typing import Any

from solvers.core.errors import InvalidInput
from solvers.core.limits import Limits
from solvers.forks import no_forks
from solvers.formats.tables.cells import Name
from solvers.formats.tables.grid import Grid, rows_of
from solvers.interrupt import check_cancelled

_HTML = re.compile(r"(?i)<(table|tr)[\s>]")
_WIKI = re.compile(r"(?m)^[ \t]*+\{\|")
_LINK = re.compile(r"\[\[(?:[^][|]*+\|)?([^][|]*+)\]\]")
_ATTRIBUTES = re.compile(r"\s*+((?:[\w-]++ ?= ?(?:\"[^\"|]*+\"|[^\s\"|]++)\s*+)++)\|")
_UNSEEN = re.compile(r"display: *none")
_TITLES = {"h1", "h2", "h3", "h4", "h5", "h6", "p", "b", "strong"}
_LONGEST_TITLE, _WIDEST_SPAN = 200, 1000


def is_web_table(text: str) -> bool:
    return bool(("<" in text and _HTML.search(text)) or ("{|" in text and _WIKI.search(text)))


def web_grid(text: str, limits: Limits) -> Grid:
    is_wiki = not _HTML.search(text)
    tables = _tables("".join(_wiki_as_html(text)) if is_wiki else text, limits)
    lines: list[list[str]] = []
    for table in tables:
        if lines:
            lines.append([])
        lines += _titles(table, len(tables) > 1) + _rows(table, limits)
    source = "a wiki table" if is_wiki else "an HTML table"
    return Grid(list(rows_of(enumerate(lines, 1), "row")), source)


def _tables(text: str, limits: Limits) -> list[Any]:
    """Those that hold no other, since the rest only lay out a page."""
    with no_forks():
        from lxml import etree  # slow to import

    limits.check_entries(text.count("<") // 2)
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, no_network=True)
    text = text if re.search("(?i)<table", text) else f"<table>{text}</table>"
    root = etree.fromstring(text.encode(), parser)
    if root is None or parser.error_log.filter_from_fatals():
        raise InvalidInput("the HTML is too deeply nested, or too damaged, to be read")
    for node in [*root.iter("script", "style", "sup", "br", "span", "div", "p")]:
        is_footnote = node.tag == "sup" and not re.fullmatch(r"[-+−]?\d+", _text(node))
        if node.tag in ("script", "style") or is_footnote or _UNSEEN.search(node.get("style", "")):
            node.clear(keep_tail=True)
        elif node.tag != "span":
            node.text = ("^" if node.tag == "sup" else " ") + (node.text or "")
    return [table for table in root.iter("table") if table.find(".//table") is None]


def _text(node: Any) -> str:
    return " ".join("".join(node.itertext()).split())


def _titles(table: Any, is_one_of_several: bool) -> list[list[str]]:
    above = table.getprevious()
    nodes = [above] if is_one_of_several and above is not None and above.tag in _TITLES else []
    titles = map(_text, nodes + table.findall("caption"))
    return [[Name(title)] for title in titles if 0 < len(title) < _LONGEST_TITLE]


def _rows(table: Any, limits: Limits) -> list[list[str]]:
    """A cell that spans others leaves them blank, as a merged one does in a workbook."""
    rows: list[list[str]] = []
    covered: dict[int, int] = {}  # for each column, the first row that no cell above reaches
    size = 0
    for at, line in enumerate(table.iter("tr")):
        check_cancelled()
        cells: list[str] = []
        for node in line.iterchildren("td", "th"):
            while covered.get(len(cells), 0) > at:
                cells.append("")
            across, down = _span(node, "colspan"), _span(node, "rowspan")
            covered |= dict.fromkeys(range(len(cells), len(cells) + across), at + down)
            is_label = node.tag == "th" and not (at and cells) and _text(node)
            cells += [Name(_text(node)) if is_label else _text(node), *[""] * (across - 1)]
            limits.check_entries(size + len(cells))
        size += len(cells)
        rows.append(cells)
    return rows


def _span(node: Any, name: str) -> int:
    digits = re.match(r"\s*(\d{1,9})", node.get(name, ""))
    return min(max(int(digits[1]), 1), _WIDEST_SPAN) if digits else 1


def _wiki_as_html(text: str) -> Iterator[str]:
    text = re.sub(r"'{2,5}|<ref[^<>]*+/>|<ref[^<>]*+>[^<]*+</ref>", "", _LINK.sub(r"\1", text))
    text = re.sub(r"(?i)\{\{n/?a\}\}", "-", text)
    for line in map(str.strip, text.split("\n")):
        check_cancelled()
        if line.startswith(("{|", "|}", "|-")):
            yield {"{|": "<table><tr>", "|}": "</table>", "|-": "<tr>"}[line[:2]]
        elif line.startswith("|+"):
            yield f"</tr><caption>{line[2:]}</caption><tr>"
        elif line.startswith(("|", "!")):
            tag = "th" if line[0] == "!" else "td"
            for cell in re.split(r"\|\||!!" if tag == "th" else r"\|\|", line[1:]):
                styled = _ATTRIBUTES.match(cell)
                attributes, content = (styled[1], cell[styled.end() :]) if styled else ("", cell)
                yield f"<{tag} {attributes}>{content}"
        elif line:
            yield f"<p>{escape(line.strip('= '))}</p>"
