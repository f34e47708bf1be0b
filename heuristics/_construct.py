"""The constructive heuristics NEH and MME (Section 4.2)."""

from collections.abc import Callable

import numpy as np

from bhfsp._jit.kernels import entry, kernel
from bhfsp._jit.running import ready, run, stop_flag, stopped
from bhfsp.heuristics._decode import DIRECTIONS
from bhfsp.heuristics._incumbent import Incumbent, drive, offer
from bhfsp.heuristics._line import Line, shift
from bhfsp.heuristics._lines import Lines
from bhfsp.heuristics._moves import rebuild
from bhfsp.instances._budget import Budget, Outcome
from bhfsp.instances._errors import one_of
from bhfsp.instances._instance import Instance
from bhfsp.instances._ticks import Array


def neh(instance: Instance, budget: Budget, *, decoding: str = "forward") -> Outcome:
    """Inserts the jobs by falling total time, each at its first best position."""
    return _insert_all(budget, neh_order, decoding)


def mme(instance: Instance, budget: Budget, *, decoding: str = "forward") -> Outcome:
    """Inserts the jobs in MinMax order, each at its first best position."""
    return _insert_all(budget, minmax_order, decoding)


def neh_order(budget: Budget) -> Array:
    return np.argsort(-budget.instance.ticks.sum(axis=1), kind="stable").astype(np.int64)


def minmax_order(budget: Budget) -> Array:
    """Ronconi's MinMax order, in which each job fits closely behind the one before it."""
    order, stop = np.arange(budget.instance.num_jobs, dtype=np.int64), stop_flag()
    run(budget, stop, [ready(budget, _minmax, budget.instance.ticks, order, stop)])
    return order


@entry("the MinMax order")
def _minmax(times: Array, order: Array, stop: Array) -> None:
    jobs, stages = times.shape
    shift(order, _least(times[:, 0], order), 0)
    if jobs > 1:
        shift(order, 1 + _least(times[:, stages - 1], order[1:]), jobs - 1)
    for position in range(1, jobs - 2):
        if stopped(stop):
            break
        before, best, least = times[order[position - 1]], position, -1
        for candidate in range(position, jobs - 1):
            own, misfit = times[order[candidate]], 0
            total = own[stages - 1]
            for stage in range(stages - 1):
                misfit += abs(own[stage] - before[stage + 1])
                total += own[stage]
            score = 3 * misfit + 2 * total  # the weights 0.6 and 0.4, in whole numbers
            if least < 0 or score < least:
                best, least = candidate, score
        shift(order, best, position)


@kernel
def _least(values: Array, jobs: Array) -> int:
    best = 0
    for position in range(len(jobs)):
        if values[jobs[position]] < values[jobs[best]]:
            best = position
    return best


def _insert_all(budget: Budget, order: Callable[[Budget], Array], decoding: str) -> Outcome:
    mirrored = one_of(decoding, "decoding", DIRECTIONS) == "backward"
    lines = Lines(budget)
    return drive(lines, _construct, lambda: (lines.make(mirrored), order(budget), mirrored))


@entry("NEH")
def _construct(best: Incumbent, line: Line, order: Array, mirrored: bool) -> None:
    offer(best, order, rebuild(line, order, 0), mirrored)
