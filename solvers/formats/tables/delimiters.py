"""Sniffing the delimiter of a text, for tables and for logs."""

from collections.abc import Callable, Iterable

DELIMITERS = {
    "tab": "\t",
    "semicolon": ";",
    "bar": "|",
    "comma": ",",
    "space": " ",
    "aligned": "  ",
}
SPACED = ("space", "aligned")


def sniff(
    sample: str, names: Iterable[str], score: Callable[[str], float], least: float
) -> dict[str, float]:
    """The delimiters whose score is at least `least` times the best, each with that ratio.

    A table scores one by the payoffs that it leaves whole. A log may have no number in it, and
    scores one by how many of its lines get the same width.
    """
    scores = {name: score(name) for name in names if DELIMITERS[name] in sample}
    best = max(scores.values(), default=0)
    if scores.get("tab", 0) > best / 2:  # splitting at spaces would lose its blank cells
        scores = {name: own for name, own in scores.items() if name not in SPACED}
    return {name: own / best for name, own in scores.items() if own and own >= least * best}


def source_of(name: str) -> str:
    """As in "read as …"."""
    return "a table aligned with spaces" if name == "aligned" else f"a {name}-separated table"
