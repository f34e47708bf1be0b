"""Makes the runs that a store lacks. Table 3 and every study go through here."""

import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import NamedTuple

from bhfsp.computer import cores, physical_cores
from bhfsp.instances import MAX_THREADS, InputError, whole_number
from bhfsp.studies.cluster import connect
from bhfsp.studies.local import run_locally
from bhfsp.studies.runs import Record, Run
from bhfsp.studies.store import Store


class Finished(NamedTuple):
    records: dict[str, Record]
    interrupted: bool


def complete(
    runs: Sequence[Run],
    store: Store,
    workers: int | None,
    scheduler: str | None = None,
    retry_crashed: bool = False,
) -> Finished:
    """The records of all runs, old and new; after Ctrl-C, of those that have finished."""
    if scheduler and workers is not None:
        raise InputError("with a scheduler, the workers are those that have joined it")
    if workers is None:
        workers = physical_cores() if any(run.time_limit for run in runs) else cores()
    workers = whole_number(workers, "workers", 1, MAX_THREADS)
    stored, unique = store.records(runs), {run.key: run for run in runs}
    records = {k: r for k, r in stored.items() if not (retry_crashed and r.status == "crashed")}
    missing = [run for key, run in unique.items() if key not in records]
    try:
        with ExitStack() as stack:
            cluster = stack.enter_context(connect(scheduler)) if scheduler and missing else None
            say(_forecast(len(unique), missing, cluster.workers if cluster else workers))
            progress = _Progress(len(records), len(unique))
            finished = cluster.run(missing) if cluster else run_locally(missing, workers)
            for run, record in stack.enter_context(closing(finished)):
                if record.status != "unavailable":  # worth another try, with another licence
                    store.add(run, record)
                records[run.key] = replace(record, schedule=None)
                progress.show(run, record)
    except KeyboardInterrupt:
        say("Interrupted. The finished runs are stored; the same command goes on from here.")
        return Finished(records, interrupted=True)
    return Finished(records, interrupted=False)


def _forecast(total: int, missing: Sequence[Run], workers: int) -> str:
    stored = f"{total:,} runs, of which {total - len(missing):,} are stored."
    limits = [run.time_limit or 0 for run in missing]
    if not missing:
        return stored
    if not workers:
        return f"{stored} Waiting for a worker to join the scheduler."
    if not all(limits):
        return f"{stored} With a budget of iterations, the time is known only as runs finish."
    seconds = max(sum(limits) / workers, *limits)
    return f"{stored} The rest take up to about {_duration(seconds)} on {workers} worker(s)."


def _duration(seconds: float) -> str:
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
            outcome = record.note or f"{record.value} in {record.seconds:.2f} s"
            left = (now - self.began) / (self.done - self.before) * (self.total - self.done)
            say(
                f"[{self.done}/{self.total}] {run.instance.name}, {run.method}, seed {run.seed}: "
                f"{record.status}, {outcome}"
                + ("" if run.time_limit else f"; {_duration(left)} left")
            )


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
