"""The least time that a stage must lose while its first jobs reach it.

On the mirror, that is what it loses while its last jobs leave.
"""

import math
from collections.abc import Callable

import numpy as np

from bhfsp.instances import Array, Problem
from bhfsp.jit import compile_ahead, ready, stop_flag
from bhfsp.proof.ends.conflicts import DEPTH, WASTE, WORK, Approach, Stack, find_opening, new_stack
from bhfsp.solving import UNLIMITED, Budget

_WORK_A_CALL = 2000  # what Python's share costs
_PATIENCE = 30  # times the work of the last target, before a nearer one is tried


class Opening:
    """Raises the proven `floor` of the waste, target by target.

    Once some jobs are found that lose just so much, it goes on with one job more, up to `most`.
    """

    def __init__(
        self, problem: Problem, stage: int, most: int, banned: frozenset[int] = frozenset()
    ) -> None:
        self.problem, self.stage, self.most, self.banned = problem, stage, most, banned
        times, machines = problem.times[:, : stage + 1], problem.usable_machines[: stage + 1]
        heads = times.cumsum(axis=1) - times
        order = np.lexsort((*times.T[:-1], -times[:, -1], heads[:, -1]))
        self._order = order = order[~np.isin(order, list(banned))]
        is_twin = np.append(False, (times[order[1:]] == times[order[:-1]]).all(axis=1))
        self._approach = Approach(times[order], machines, heads[order], is_twin)
        self.floor = int(heads[order[: machines[-1]], -1].sum())
        self.jobs, self.work = list[int](), 0
        self._places = int(machines[-1]) if stage else most
        self._ceiling = UNLIMITED if stage else 0  # what `jobs` lose, if they fill the places
        self._stack: Stack | None = None
        self._stride, self._target, self._last_work = 1, 0, _WORK_A_CALL

    @property
    def ceiling(self) -> int:
        """The floor will never be above it."""
        return self._ceiling if self._places >= self.most else UNLIMITED

    def without(self, job: int) -> "Opening":
        other = Opening(self.problem, self.stage, self.most, self.banned | {job})
        other.floor = max(other.floor, self.floor)
        return other

    def plan(self, budget: Budget, stop: Array, enough: int, work: int) -> Callable[[], None]:
        """A call that tries for about so much work to raise the floor, but not above `enough`."""
        if self._stack is None:
            self._stack = new_stack(self._approach, min(self._places, len(self._order)))
            self._target = min(
                self.floor + self._stride, self._ceiling, max(enough, self.floor + 1)
            )
        stack = self._stack
        call = ready(budget, find_opening, self._approach, stack, stop, self._target, work)

        def run_on() -> None:
            before, found = int(stack.search[WORK]), call()
            self.work += int(stack.search[WORK]) - before + _WORK_A_CALL
            self._conclude(stack, bool(found))

        return run_on

    def compile_ahead(self, budget: Budget) -> None:
        stack = new_stack(self._approach, 1)
        compile_ahead(budget, find_opening, self._approach, stack, stop_flag(), 0, 0)

    def _conclude(self, stack: Stack, found: bool) -> None:
        """The stride is chosen so that each target takes a few times the work of the last."""
        work, stride = int(stack.search[WORK]) + _WORK_A_CALL, self._target - self.floor
        if found:
            self._ceiling = max(int(stack.search[WASTE]), self.floor)
            self.jobs = self._order[stack.jobs].tolist()
        elif stack.search[DEPTH] < 0:
            factor = 1 / max(math.log(work / self._last_work, 3), 1 / 4)
            self.floor, self._last_work, self._stride = (
                self._target,
                work,
                math.ceil(stride * factor),
            )
        elif stride > 1 and work > _PATIENCE * self._last_work:
            self._stride, self._last_work = max(stride // 4, 1), 2 * self._last_work
        else:
            return
        self._stack = None
        if self.floor >= self._ceiling and self._places < self.most:
            self._places, self._ceiling, self._stride = self._places + 1, UNLIMITED, 1
