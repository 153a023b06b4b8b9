"""Timing, and printing tables."""

import multiprocessing.connection
import statistics
import time
import warnings

from solvers import solve


def timed(call):
    started = time.perf_counter()
    result = call()
    return time.perf_counter() - started, result


def median_time(call, repeats=9):
    call()
    return statistics.median(timed(call)[0] for _ in range(repeats))


def in_a_fork(call, limit_s):
    """For code with no deadline of its own: its result, or None if it dies or passes the limit."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def report():
        warnings.simplefilter("ignore")
        try:
            sender.send(call())
        except Exception as error:
            sender.send(f"raises {type(error).__name__}")

    child = context.Process(target=report)
    child.start()
    multiprocessing.connection.wait([receiver, child.sentinel], limit_s)
    result = receiver.recv() if receiver.poll() else None
    child.kill()
    child.join()
    return result


def time_or_none(call, limit_s):
    seconds = in_a_fork(lambda: timed(call)[0], limit_s)
    return None if isinstance(seconds, str) else seconds


def duration(seconds):
    if seconds is None:
        return "–"
    unit, scale = (
        ("s", 1) if seconds >= 0.9995 else ("ms", 1e3) if seconds >= 0.9995e-3 else ("µs", 1e6)
    )
    return f"{seconds * scale:.3g} {unit}"


def outcome(seconds, limit_s):
    """Of what `in_a_fork` gave."""
    return (
        seconds
        if isinstance(seconds, str)
        else duration(seconds)
        if seconds
        else f"over {limit_s} s"
    )


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles):
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))


def traced(game, algorithm, **fields):
    """A result, and its (seconds, ε) improvements."""
    points = []
    result = solve(
        game, algorithm, on_progress=lambda p: points.append((p.elapsed_s, p.epsilon)), **fields
    )
    return result, points


def epsilon_at(points, seconds):
    return min((epsilon for at, epsilon in points if at <= seconds), default=1.0)


def small(number):
    return f"{number:.1e}".replace("e-0", "e-") if number else "0"
