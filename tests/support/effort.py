"""How many seeded cases to run: a sample in `make test`, and many more in `.ci/run`."""

import os

IS_LONG = bool(os.environ.get("ANYNASH_LONG_TESTS"))


def cases(quick, long):
    return long if IS_LONG else quick
