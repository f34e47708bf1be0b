"""Makes the runs that a store lacks. Table 3 and every study go through here."""

import sys
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from bhfsp._machine import cores
from bhfsp._study.local import run_locally
from bhfsp._study.runs import Record, Run
from bhfsp._study.store import Store
from bhfsp.instances._errors import whole_number


class Harvest(NamedTuple):
    records: dict[str, Record]
    interrupted: bool


def complete(runs: Sequence[Run], store: Store, workers: int | None) -> Harvest:
    """The records of all runs, old and new; after Ctrl-C, of those that have finished."""
    workers = cores() if workers is None else whole_number(workers, "workers", 1)
    records, unique = store.records(runs), {run.key: run for run in runs}
    missing = [
        run for key, run in unique.items() if key not in records or records[key].status == "crashed"
    ]
    _say(_forecast(len(unique), missing, workers))
    progress = _Progress(len(unique) - len(missing), len(unique))
    try:
        with closing(run_locally(missing, workers)) as finished:
            for run, record in finished:
                if record.status != "unavailable":  # worth another try, with another licence
                    store.add(run, record)
                records[run.key] = replace(record, schedule=None)
                progress.show(run, record)
    except KeyboardInterrupt:
        _say("Interrupted. The finished runs are stored; the same command goes on from here.")
        return Harvest(records, interrupted=True)
    return Harvest(records, interrupted=False)


def _forecast(total: int, missing: Sequence[Run], workers: int) -> str:
    stored = f"{total:,} runs, of which {total - len(missing):,} are stored."
    limits = [run.time_limit or 0 for run in missing]
    if not missing:
        return stored
    if not all(limits):
        return f"{stored} With a budget of iterations, the time is known only as runs finish."
    seconds = max(sum(limits) / workers, *limits)
    return f"{stored} The rest take up to about {duration(seconds)} on {workers} worker(s)."


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class _Progress:
    """A line for each slow or failed run, and at most one a second for the others."""

    def __init__(self, done: int, total: int) -> None:
        self.before, self.done, self.total = done, done, total
        self.began = self.shown = time.monotonic()

    def show(self, run: Run, record: Record) -> None:
        self.done, now = self.done + 1, time.monotonic()
        notable = record.note or (record.seconds or 0) > 2 or self.done == self.total
        if notable or now - self.shown >= 1:
            self.shown = now
            outcome = record.note or f"{record.makespan} in {record.seconds:.2f} s"
            left = (now - self.began) / (self.done - self.before) * (self.total - self.done)
            _say(
                f"[{self.done}/{self.total}] {run.instance.name}, {run.method}, seed {run.seed}: "
                f"{record.status}, {outcome}"
                + ("" if run.time_limit else f"; {duration(left)} left")
            )


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
