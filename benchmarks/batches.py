"""10×10 games of opposed payoffs over HTTP, from the POST to every certified answer."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import msgspec
import numpy as np

from benchmarks.measuring import duration, print_header, print_row, timed
from benchmarks.service import Caller, running_service
from benchmarks.small import stack

_SINGLES, _CALLERS = 1600, 8


def _games(a, b):
    return [{"A": x, "B": y} for x, y in zip(a.round(6).tolist(), b.round(6).tolist(), strict=True)]


def _singly(server, games):
    def some(share):
        caller = Caller(server)
        return [caller.solve(msgspec.json.encode(game)) for game in share]

    with ThreadPoolExecutor(_CALLERS) as pool:
        list(pool.map(some, (games[at::_CALLERS] for at in range(_CALLERS))))


def _peak_megabytes(process):
    return (
        int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1])
        // 1024
    )


def run(games):
    print_header("games", "sent as", "time", "a second", "peak MB: API, store, solver")
    with running_service() as server:
        seconds = timed(partial(_singly, server, _games(*stack(_SINGLES, 10, -0.7, games.seed))))[0]
        print_row(_SINGLES, "single jobs", duration(seconds), round(_SINGLES / seconds), "")
        for count, form in ((1000, "JSON"), (10_000, "JSON"), (10_000, ".npz"), (100_000, ".npz")):
            a, b = stack(count, 10, -0.7, games.seed)
            np.savez(file := io.BytesIO(), A=a, B=b)
            body = (
                msgspec.json.encode({"games": _games(a, b)}) if form == "JSON" else file.getvalue()
            )
            seconds, batch = timed(partial(Caller(server).post, body, "batches"))
            assert all(entry["best"]["certified"] for entry in batch["results"])
            parts = (server.part("api"), server.part("store"), server.pool()[0])
            peaks = ", ".join(str(_peak_megabytes(part)) for part in parts)
            print_row(count, form, duration(seconds), round(count / seconds), peaks)
