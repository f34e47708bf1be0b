"""What a study says as it runs: each slow or failed run, and the time that is left."""

import sys
import time
from collections import Counter, defaultdict
from collections.abc import Sequence

from bhfsp.studies.runs import Record, Run

_OVERHEAD = 0.005  # seconds for handing a run over, and checking it


def forecast(total: int, missing: Sequence[Run], workers: int) -> str:
    stored = f"{total:,} run{'s' * (total > 1)}, of which {total - len(missing):,} are stored."
    limits = [run.time_limit or 0 for run in missing]
    if not missing:
        return stored
    if not workers:
        return f"{stored} Waiting for a worker to join the scheduler."
    if not all(limits):
        return f"{stored} With a budget of iterations, the time is known only as runs finish."
    seconds = max(sum(limits) / workers, *limits)
    crew = f"{workers} worker{'s' * (workers > 1)}"
    return f"{stored} The rest take at most about {_duration(max(seconds, 1))} on {crew}."


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class TimeLeft:
    """Goes by the runs' own seconds, which leave out starting the workers and compiling.

    A run is like the finished ones of its instance and method; or else like those of its method, in
    proportion to its time limit or its size.
    """

    def __init__(self, runs: Sequence[Run], workers: int) -> None:
        self._left, self._workers = Counter(map(self._cell, runs)), max(workers, 1)
        self._sums: dict[object, list[float]] = defaultdict(lambda: [0.0, 0.0])

    @staticmethod
    def _cell(run: Run) -> tuple[int, str, float]:
        return (
            id(run.instance),
            f"{run.method}{run.options}",
            run.time_limit or run.instance.ticks.size,
        )

    def add(self, run: Run, record: Record) -> None:
        self._left[cell := self._cell(run)] -= 1
        for key in cell, cell[1], None:
            self._sums[key][0] += (record.seconds or 0) + _OVERHEAD
            self._sums[key][1] += cell[2]

    @property
    def seconds(self) -> float:
        total = 0.0
        for cell, count in self._left.items():
            seconds, size = next(self._sums[k] for k in (cell, cell[1], None) if k in self._sums)
            total += count * cell[2] * seconds / size
        return total / self._workers


class RunLog:
    """A line for each slow or failed run, and at most one a second for the others."""

    def __init__(self, missing: Sequence[Run], total: int, workers: int) -> None:
        self.done, self.total, self.shown = total - len(missing), total, time.monotonic()
        self.left = TimeLeft(missing, workers)

    def show(self, run: Run, record: Record) -> None:
        self.done, now = self.done + 1, time.monotonic()
        self.left.add(run, record)
        notable = record.note or (record.seconds or 0) > 2 or self.done == self.total
        if notable or now - self.shown >= 1:
            self.shown = now
            outcome = record.note or f"{record.value} in {record.seconds:.2f} s"
            left = f"; {_duration(self.left.seconds)} left" * (self.done < self.total)
            say(
                f"[{self.done}/{self.total}] {run.instance.name}, {run.method}, seed {run.seed}: "
                f"{record.status}, {outcome}{left}"
            )


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
