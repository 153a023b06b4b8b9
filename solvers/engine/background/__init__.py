"""Searches that run apart from the driver, because their code cannot stop every few milliseconds.

A small one gets a thread. A large one gets a new process, which can be killed. Nothing forks: a
fork stops BLAS's threads, under any other thread of the caller's that is using them.
"""
