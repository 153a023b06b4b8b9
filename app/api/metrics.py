"""Prometheus metrics. They are counted in the store, so every API process reports the same."""

from collections.abc import Iterator
from itertools import accumulate

from prometheus_client import generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector

from tasks.store.scripts import HISTOGRAM_BOUNDS_S

_GAUGES = {
    "queue_depth": "Searches waiting for a worker, new or put down.",
    "running_searches": "Searches that a worker holds.",
    "unfinished_jobs": "Jobs accepted and not yet ended.",
    "stored_bytes": "Bytes that games and answers take in the store.",
    "workers": "Live worker processes.",
}
_COUNTERS = {
    "jobs_accepted": "Jobs accepted.",
    "jobs_unseen": "Jobs that reached their deadline before any worker took them.",
    "steps": "Solver steps.",
    "worker_crashes": "Searches taken back from a dead worker.",
}
_HISTOGRAMS = {
    "wait_seconds": "From acceptance to a worker's first look.",
    "solve_seconds": "From a worker's first look to the job's end.",
}


class _Snapshot(Collector):
    def __init__(self, numbers: dict[str, float]) -> None:
        self._numbers = numbers

    def collect(self) -> Iterator[Metric]:
        number = self._numbers.get
        for name, meaning in _GAUGES.items():
            yield GaugeMetricFamily(f"anynash_{name}", meaning, number(name, 0))
        for name, meaning in _COUNTERS.items():
            yield CounterMetricFamily(f"anynash_{name}", meaning, number(name, 0))
        for name, meaning in _HISTOGRAMS.items():
            bounds = [*map(str, HISTOGRAM_BOUNDS_S), "+Inf"]
            counts = accumulate(number(f"{name}:{i}", 0) for i in range(1, len(bounds) + 1))
            buckets = list(zip(bounds, counts, strict=True))
            yield HistogramMetricFamily(f"anynash_{name}", meaning, buckets, number(name, 0))
        outcomes = CounterMetricFamily(
            "anynash_jobs_finished", "Jobs ended.", labels=["status", "stop_reason"]
        )
        for name, count in sorted(self._numbers.items()):
            if name.startswith("finished:"):
                outcomes.add_metric(name.split(":")[1:], count)
        yield outcomes


def render_metrics(numbers: dict[str, float]) -> bytes:
    return generate_latest(_Snapshot(numbers))
