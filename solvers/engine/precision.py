"""The three rungs on which a path can be followed."""

from enum import IntEnum


class Precision(IntEnum):
    FLOAT = 0
    FINE = 1  # double-doubles, which see the digits that floats round away
    EXACT = 2
