"""How a part of the service starts another."""

import sys

# -P keeps the working directory, which is the user's, off the import path.
ANYNASH = (sys.executable, "-P", "-m", "anynash")
