"""Searches that run in the background, because their code cannot stop every few milliseconds.

A small one gets a thread (thread.py). A large one gets a new process, which can be killed
(process.py). Either sends messages on a channel (channel.py), and search.py makes it a `Search`.
Nothing forks: a fork stops BLAS's threads, even while another of the caller's threads uses them.
"""
