"""Makes the runs that a store lacks. Table 3 and every study go through here."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import NamedTuple

from bhfsp.computer import cores, physical_cores
from bhfsp.instances import MAX_THREADS, InputError, whole_number
from bhfsp.studies.cluster import connect
from bhfsp.studies.local import run_locally
from bhfsp.studies.progress import RunLog, forecast, say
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
            count = cluster.workers if cluster else workers
            say(forecast(len(unique), missing, count))
            progress = RunLog(missing, len(unique), count)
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
