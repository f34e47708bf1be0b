"""The constructive heuristics NEH and MME (Section 4.2)."""

from collections.abc import Callable

import numpy as np

from bhfsp.heuristics.decoders import Pricer, Pricers, shift
from bhfsp.heuristics.paper.driver import Best, drive, offer
from bhfsp.heuristics.paper.moves import insert_rest
from bhfsp.instances import Array, one_of
from bhfsp.jit import entry, kernel, ready, run, stop_flag, stopped
from bhfsp.solving import Outcome, Task

DIRECTIONS = "forward", "backward"


def neh(task: Task, *, decoding: str = "forward") -> Outcome:
    """Inserts the jobs by falling total time, each at its first best position."""
    return _insert_all(task, neh_order, decoding)


def mme(task: Task, *, decoding: str = "forward") -> Outcome:
    """Inserts the jobs in MinMax order, each at its first best position."""
    return _insert_all(task, minmax_order, decoding)


def neh_order(task: Task) -> Array:
    return np.argsort(-task.problem.times.sum(axis=1), kind="stable").astype(np.int64)


def minmax_order(task: Task) -> Array:
    """Ronconi's MinMax order, in which each job fits closely behind the one before it."""
    order, stop = np.arange(task.problem.num_jobs, dtype=np.int64), stop_flag()
    run(task.budget, stop, [ready(task.budget, _minmax, task.problem.times, order, stop)])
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


def _insert_all(task: Task, order: Callable[[Task], Array], decoding: str) -> Outcome:
    mirrored = one_of(decoding, "decoding", DIRECTIONS) == "backward"
    pricers = Pricers(task)
    return drive(
        task, pricers, _construct, lambda: (pricers.in_order(mirrored), order(task), mirrored)
    )


@entry("NEH")
def _construct(best: Best, pricer: Pricer, order: Array, mirrored: bool) -> None:
    offer(best, order, insert_rest(pricer, order, 0), mirrored)
