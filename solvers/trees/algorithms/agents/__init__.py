"""Searches on the agent form, which take a tree of any number of players."""
