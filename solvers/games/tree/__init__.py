"""Game trees: their nodes as flat arrays, their sequence form, and the ways to build one."""
