"""Taking the needless waits out of a schedule, as one that was found on the mirrored line has."""

import numpy as np

from bhfsp._jit.kernels import entry
from bhfsp._jit.running import run_to_the_end
from bhfsp.instances._budget import Budget
from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import Array


def earliest_schedule(budget: Budget, machine: Array, moment: Array) -> Schedule:
    """Keeps each machine's order. moment[j, s] is when j enters stage s and leaves s − 1."""
    moment = np.array(moment, np.int64, order="C")
    before = np.full(machine.shape, -1, np.int64)
    for stage in range(machine.shape[1]):
        jobs = np.lexsort((moment[:, stage] + moment[:, stage + 1], machine[:, stage]))
        follows = machine[jobs[1:], stage] == machine[jobs[:-1], stage]
        before[jobs[1:][follows], stage] = jobs[:-1][follows]
    # On a tie, downstream first: that move frees the machine for the other.
    order = moment.size - 1 - np.argsort(moment[:, ::-1].T.ravel(), kind="stable")
    run_to_the_end(budget, _pull_forward, budget.instance.ticks, before, order, moment)
    return Schedule._from_ticks(budget.instance, machine, moment[:, :-1])


@entry("the removal of waits")
def _pull_forward(times: Array, before: Array, order: Array, moment: Array) -> None:
    """Lowers each moment to the latest one that it must follow, which is feasible in any order."""
    jobs, stages = times.shape
    for index in order:
        stage, job = index // jobs, jobs - 1 - index % jobs
        earliest = moment[job, stage - 1] + times[job, stage - 1] if stage else 0
        if stage < stages and before[job, stage] >= 0:
            earliest = max(earliest, moment[before[job, stage], stage + 1])
        moment[job, stage] = earliest
