"""Games in tables. Every plausible reading is drafted, with a doubt for each thing that it has to
explain away, and `verdict` takes one only if it stands out.

A grid is cut into blocks, each block is framed by its labels, a frame may be folded into two
matrices or lose its summaries, and a notation turns what is left into payoffs.
"""
