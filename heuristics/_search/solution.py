"""What the search passes around, and how it becomes a schedule."""

from typing import NamedTuple

import numpy as np

from bhfsp._jit.kernels import kernel
from bhfsp._jit.running import ready
from bhfsp.heuristics._decode import schedule_of
from bhfsp.heuristics._pools import decode_pools
from bhfsp.heuristics._scalar import make_shop
from bhfsp.instances._budget import Budget
from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import Array


class View(NamedTuple):
    """A way to read a sequence: the decoder, and the end of the line that it starts from."""

    overtaking: bool
    mirrored: bool
    biased: bool = False


class Solution(NamedTuple):
    makespan: int
    view: View
    sequence: Array  # in the order of entry to the view's own line
    bias: Array | None = None
    bonus: Array | None = None  # what beam searches have learnt of the jobs

    def sequence_for(self, view: View) -> Array:
        return self.sequence if view.mirrored == self.view.mirrored else self.sequence[::-1]


def schedule_of_solution(budget: Budget, solution: Solution) -> Schedule:
    instance, (overtaking, mirrored, _) = budget.instance, solution.view
    if not overtaking:
        return schedule_of(budget, solution.sequence, mirrored)
    shop = make_shop(instance, mirrored)
    machine, start = np.empty((2, *shop.times.shape), np.int64)
    bias = shop.times[:0] if solution.bias is None else solution.bias
    makespan = ready(budget, decode_pools, shop, solution.sequence.copy(), bias, machine, start)()
    if mirrored:
        moment = makespan - np.column_stack([start, start[:, -1] + shop.times[:, -1]])[:, ::-1]
        machine = machine[:, ::-1]
        start = _earliest(budget, machine, np.ascontiguousarray(moment))
    return Schedule._from_ticks(instance, machine, start)


def _earliest(budget: Budget, machine: Array, moment: Array) -> Array:
    """Starts without needless waits. moment[j, s] is when j enters stage s and leaves s − 1."""
    before = np.full(machine.shape, -1, np.int64)
    for stage in range(machine.shape[1]):
        jobs = np.lexsort((moment[:, stage] + moment[:, stage + 1], machine[:, stage]))
        follows = machine[jobs[1:], stage] == machine[jobs[:-1], stage]
        before[jobs[1:][follows], stage] = jobs[:-1][follows]
    # On a tie, downstream first: that move frees the machine for the other.
    order = moment.size - 1 - np.argsort(moment[:, ::-1].T.ravel(), kind="stable")
    ready(budget, _pull_forward, np.array(budget.instance.ticks), before, order, moment)()
    return moment[:, :-1]


@kernel
def _pull_forward(times: Array, before: Array, order: Array, moment: Array) -> None:
    """Lowers each moment to the latest one that it must follow, which is feasible in any order."""
    jobs, stages = times.shape
    for index in order:
        stage, job = index // jobs, jobs - 1 - index % jobs
        earliest = moment[job, stage - 1] + times[job, stage - 1] if stage else 0
        if stage < stages and before[job, stage] >= 0:
            earliest = max(earliest, moment[before[job, stage], stage + 1])
        moment[job, stage] = earliest
