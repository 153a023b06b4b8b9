"""Games from logs: a record for each match, for each pair, or for each run of a pair.

A source (`delimited`, `documents`, `data_frames`) gives `Records`. From a sample of them, `sides`
finds who met, and `winners` and `numbers` suggest plans for scoring a record. `choosing` takes a
plan only if it stands out, and otherwise asks. `tally` then adds up every record, and `table` makes
the matrix. `reader` runs these steps, and `log_or_table` tries them before it turns to `tables`.
"""
