"""Games in tables. A table can often be read in several ways, so every plausible reading is drafted
and given a doubt: a penalty for each thing in it that is unusual. `choosing` takes the least
doubtful only if it stands out, and otherwise asks.

A `grid` of cells is cut into `blocks`. `margins` tells a block's labels from its payoffs, which
gives a `frame`. A frame may be split into two matrices (`splits`) or lose its `summaries`, and a
`notation` turns its cells into numbers. `drafts` combines these steps. `long_form` and `outcomes`
read tables that have a line for each outcome.
"""
