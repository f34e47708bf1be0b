"""What each solver is asked and answers, with a firm time limit and a Ctrl-C that loses nothing."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

from bhfsp.instances import Array
from bhfsp.milp.features import Poll
from bhfsp.solving import Budget, Task


class Settings(NamedTuple):
    tolerance: float  # on integrality and on rows
    gap: float  # the absolute gap at which to stop
    proving: bool = False  # a good schedule is known, so what is left is mostly to exhaust a tree
    start: Array | None = None  # a solution to begin with, by column


class Answer(NamedTuple):
    """What the solver says, in the model's unit and to its own tolerance."""

    values: Array | None  # of the best solution, by column
    bound: float  # on the objective


NOTHING = Answer(None, -math.inf)
NO_OPTIMUM = Answer(None, math.inf)  # infeasible or unbounded: solvers often cannot tell which


class OutOfTime(Exception):
    """The budget ends before the solver could start."""


def until_spent(budget: Budget) -> Poll:
    def poll() -> None:
        if not budget.remaining:
            raise OutOfTime

    return poll


def solver_seed(task: Task) -> int:
    return task.seed % 2_000_000_000


def run_watched(run: Callable[[], object], cancel: Callable[[], object], budget: Budget) -> None:
    """Runs on a new thread, so that this one can cancel it when the budget ends."""
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(run)
        try:
            while wait([future], 0.02).not_done:
                if not budget.remaining:
                    cancel()
        except BaseException:
            cancel()
            raise
    future.result()
