"""Any label in a form that Gambit takes, and back.

Gambit 16.7 takes only printable ASCII with single inner spaces, and wants the labels of one list
distinct and not blank. So another character is written by its code point, as <U+00EB>, and a label
that is blank or a repeat ends with its position, as <#2>.
"""

import re
from collections.abc import Sequence

# Gambit has no way to end a label with a backslash. A "<" is unfit where it would start a mark.
_UNFIT = re.compile(r"[^ -~]|\\|\A | \Z|(?<= ) |<(?=U\+|#)")
_CODE_POINT = re.compile(r"<U\+((?!D[89A-F]..>)[0-9A-F]{4}|(?:10|[1-9A-F])[0-9A-F]{4})>")


def quoted_labels(labels: Sequence[str]) -> list[str]:
    strings, seen = [], {""}
    for number, label in enumerate(labels, 1):
        text = _UNFIT.sub(lambda match: f"<U+{ord(match[0]):04X}>", label).replace('"', '\\"')
        strings.append(f'"{text}<#{number}>"' if label in seen else f'"{text}"')
        seen.add(label)
    return strings


def braced(labels: Sequence[str]) -> str:
    return "{ " + " ".join(quoted_labels(labels)) + " }"


def unquoted(string: str) -> str:
    text = re.sub(r'\\(["\\])', r"\1", string[1:-1]) if "\\" in string else string[1:-1]
    return _CODE_POINT.sub(lambda match: chr(int(match[1], 16)), text) if "<U+" in text else text


def unquoted_labels(strings: Sequence[str]) -> list[str]:
    """A position is dropped only where `quoted_labels` would have put it."""
    labels, seen = [], {'""'}
    for number, string in enumerate(strings, 1):
        bare = string.removesuffix(f'<#{number}>"') + '"' if "<#" in string else string
        labels.append(unquoted(bare if bare in seen else string))
        seen.add(string)
    return labels
