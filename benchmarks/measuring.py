"""Timing, and printing tables."""

import multiprocessing
import statistics
import time


def timed(call):
    started = time.perf_counter()
    result = call()
    return time.perf_counter() - started, result


def median_time(call, repeats=9):
    call()
    return statistics.median(timed(call)[0] for _ in range(repeats))


def time_or_none(call, limit_s):
    """For code with no deadline of its own: time it in a fork, which is killed at the limit."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(timed(call)[0]))
    child.start()
    seconds = receiver.recv() if receiver.poll(limit_s) else None
    child.kill()
    child.join()
    return seconds


def duration(seconds):
    if seconds is None:
        return "–"
    unit, scale = ("s", 1) if seconds >= 0.9995 else ("ms", 1e3) if seconds >= 1e-5 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles):
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))
