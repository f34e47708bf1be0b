"""The best sequence that a kernel has found, and the way from there to an `Outcome`."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from bhfsp._jit.kernels import copy, inline
from bhfsp._jit.running import ready, run, stopped
from bhfsp.heuristics._decode import schedule_of
from bhfsp.heuristics._line import WORST
from bhfsp.heuristics._lines import Lines
from bhfsp.instances._budget import Interrupted, Outcome
from bhfsp.instances._ticks import Array

MAKESPAN, MIRRORED, ITERATIONS = range(3)


class Incumbent(NamedTuple):
    sequence: Array
    facts: Array
    max_iterations: int
    stop: Array


@inline
def offer(best: Incumbent, sequence: Array, makespan: int, mirrored: bool) -> bool:
    """Keeps the sequence if it is the best so far."""
    if makespan >= best.facts[MAKESPAN]:
        return False
    copy(best.sequence, sequence)
    best.facts[MAKESPAN] = makespan
    best.facts[MIRRORED] = mirrored
    return True


@inline
def next_iteration(best: Incumbent) -> bool:
    """Counts an iteration, if the budget has room for one."""
    if stopped(best.stop) or best.facts[ITERATIONS] >= best.max_iterations:
        return False
    best.facts[ITERATIONS] += 1
    return True


def drive(lines: Lines, kernel: Any, equipment: Callable[[], tuple[Any, ...]]) -> Outcome:
    """Runs `kernel(best, *equipment())` within the budget, and decodes what it found.

    After Ctrl-C during the compiling, that is the jobs in their given order.
    """
    budget = lines.budget
    sequence = np.arange(budget.instance.num_jobs, dtype=np.int64)
    best = Incumbent(sequence, np.array([WORST, 0, 0], np.int64), budget.iterations, lines.stop)

    def watch() -> None:
        if best.facts[MAKESPAN] < WORST:
            budget.found(best.facts[MAKESPAN])

    with suppress(Interrupted):
        run(budget, best.stop, [ready(budget, kernel, best, *equipment())], watch)
    schedule = schedule_of(budget, budget.instance, best.sequence, bool(best.facts[MIRRORED]))
    return Outcome(schedule, int(best.facts[ITERATIONS]))
