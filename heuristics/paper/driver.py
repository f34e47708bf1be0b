"""The best sequence that a kernel has found, and the way from there to an `Outcome`."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from bhfsp.heuristics.decoders import WORST, Pricers, papers_decoder
from bhfsp.instances import Array
from bhfsp.jit import copy, inline, ready, run, stopped
from bhfsp.solving import Interrupted, Outcome, Task

MAKESPAN, MIRRORED, ITERATIONS = range(3)


class Best(NamedTuple):
    sequence: Array
    facts: Array
    max_iterations: int
    stop: Array


@inline
def offer(best: Best, sequence: Array, makespan: int, mirrored: bool) -> bool:
    """Keeps the sequence if it is the best so far."""
    if makespan >= best.facts[MAKESPAN]:
        return False
    copy(best.sequence, sequence)
    best.facts[MAKESPAN] = makespan
    best.facts[MIRRORED] = mirrored
    return True


@inline
def next_iteration(best: Best) -> bool:
    """Counts an iteration, if the budget has room for one."""
    if stopped(best.stop) or best.facts[ITERATIONS] >= best.max_iterations:
        return False
    best.facts[ITERATIONS] += 1
    return True


def drive(
    task: Task, pricers: Pricers, kernel: Any, equipment: Callable[[], tuple[Any, ...]]
) -> Outcome:
    """Runs `kernel(best, *equipment())` within the budget, and decodes what it found.

    After Ctrl-C during the compiling, that is the jobs in their given order.
    """
    budget, problem = task.budget, task.problem
    sequence = np.arange(task.problem.num_jobs, dtype=np.int64)
    best = Best(sequence, np.array([WORST, 0, 0], np.int64), budget.iterations, pricers.stop)

    def watch() -> None:
        if best.facts[MAKESPAN] < WORST and not problem.objective.is_sum:
            task.standing.found(best.facts[MAKESPAN])

    with suppress(Interrupted):
        run(budget, best.stop, [ready(budget, kernel, best, *equipment())], watch)
    mirrored = bool(best.facts[MIRRORED])
    timetable = papers_decoder(problem, mirrored).timetable(
        budget, problem, best.sequence, mirrored
    )
    return Outcome(timetable, int(best.facts[ITERATIONS]))
