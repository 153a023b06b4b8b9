"""Games from logs: a record for each match, for each pair, or for each run of a pair.

A source gives `Records`. A sample of them suggests `plans`, each of which says who met and how a
record is scored. `reader` takes a plan only if it stands out, and every record is then tallied.
"""
