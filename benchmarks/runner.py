"""What the study runner costs: planning, its own share of the time, and a second worker."""

import tempfile
import time
from pathlib import Path

from common import show

from bhfsp.studies.protocol import make_protocol
from bhfsp.studies.runner import complete
from bhfsp.studies.store import open_store


def timed(task):
    """Seconds for a task that is given an empty store."""
    with tempfile.TemporaryDirectory() as folder, open_store(Path(folder)) as store:
        began = time.perf_counter()
        task(store)
        return time.perf_counter() - began


def plan(name, instances, methods, runs, cpu):
    budget = {"cpu": cpu, "time_limit": None, "iterations": None}
    return list(make_protocol(name, instances, methods, True, runs, 1, **budget).plan())


if __name__ == "__main__":
    planning = timed(lambda store: store.records(plan("comparison", None, None, 30, 10)))
    runs = plan("custom", ["paper:1", "paper:2"], ["vig"], 20, 10)  # 40 runs of a second
    timed(lambda store: complete(runs[:2], store, 1))  # compiles
    one, two = (timed(lambda store, n=n: complete(runs, store, n)) for n in (1, 2))
    rows = [
        ["seconds to plan 21,000 runs", planning],
        ["the runner's share with one worker, start-up included, %", 100 * (1 - len(runs) / one)],
        ["runs an hour with two workers, over one", one / two],
    ]
    show(["what", "measured"], rows)
