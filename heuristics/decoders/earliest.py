"""Taking the needless waits out of a timetable, as one that was found on the mirrored line has."""

import numpy as np

from bhfsp.instances import Array, Problem, Timetable
from bhfsp.jit import entry, run_to_the_end
from bhfsp.solving import Budget


def without_waits(budget: Budget, problem: Problem, timetable: Timetable) -> Timetable:
    """The earliest timetable that keeps each machine's order. Buffers may be unlimited."""
    machine, moment = timetable.machine, np.array(timetable.moment, np.int64, order="C")
    middle = moment[:, :-1] + timetable.departures(problem)
    is_unlimited = np.isin(np.arange(problem.num_stages) + 1, [*problem.features.unlimited])
    before = np.full(machine.shape, -1, np.int64)
    for stage in range(machine.shape[1]):
        jobs = np.lexsort((middle[:, stage], machine[:, stage]))
        follows = machine[jobs[1:], stage] == machine[jobs[:-1], stage]
        before[jobs[1:][follows], stage] = jobs[:-1][follows]
    # On a tie, downstream first: that move frees the machine for the other.
    order = moment.size - 1 - np.argsort(moment[:, ::-1].T.ravel(), kind="stable")
    run_to_the_end(budget, _pull_forward, problem.times, is_unlimited, before, order, moment)
    return Timetable.from_starts(problem, machine, moment[:, :-1])


@entry("the removal of waits")
def _pull_forward(
    times: Array, is_unlimited: Array, before: Array, order: Array, moment: Array
) -> None:
    """Lowers each moment to the latest one that it must follow, which is feasible in any order."""
    jobs, stages = times.shape
    for index in order:
        stage, job = index // jobs, jobs - 1 - index % jobs
        earliest = moment[job, stage - 1] + times[job, stage - 1] if stage else 0
        if stage < stages and before[job, stage] >= 0:
            other = before[job, stage]
            end = moment[other, stage] + times[other, stage]
            earliest = max(earliest, end if is_unlimited[stage] else moment[other, stage + 1])
        moment[job, stage] = earliest
