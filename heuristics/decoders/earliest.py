"""Taking the needless waits out of a timetable, as one that was found on the mirrored line has."""

import numpy as np

from bhfsp.instances import Array, Problem, Timetable
from bhfsp.jit import entry, run_to_the_end
from bhfsp.solving import Budget


def without_waits(budget: Budget, problem: Problem, timetable: Timetable) -> Timetable:
    """The earliest timetable that keeps each machine's order. Of a real line's features, it knows
    skips and unlimited buffers."""
    machine, visits = timetable.machine, problem.visits
    start = np.array(timetable.moment[:, :-1], np.int64, order="C")
    middle, before = start + timetable.departures(problem), np.full(machine.shape, -1, np.int64)
    for stage in range(problem.num_stages):
        jobs = np.lexsort((middle[:, stage], machine[:, stage]))
        jobs = jobs[visits[jobs, stage]]
        follows = machine[jobs[1:], stage] == machine[jobs[:-1], stage]
        before[jobs[1:][follows], stage] = jobs[:-1][follows]
    # On a tie, downstream first: that move frees the machine for the other.
    order = start.size - 1 - np.argsort(start[:, ::-1].T.ravel(), kind="stable")
    leaves_for = np.where(problem.blocks, problem.following, np.where(visits, 0, -1))
    run_to_the_end(budget, _pull_forward, problem.times, leaves_for, before, order, start)
    return Timetable.from_starts(problem, machine, start)


@entry("the removal of waits")
def _pull_forward(
    times: Array, leaves_for: Array, before: Array, order: Array, start: Array
) -> None:
    """Lowers each start to the latest moment that it must follow, which is feasible in any order.

    `leaves_for` is the stage whose start frees a machine; or 0 if its end does, and −1 for a skip.
    """
    jobs = len(times)
    for index in order:
        stage, job = index // jobs, jobs - 1 - index % jobs
        previous, other = stage - 1, before[job, stage]
        while previous >= 0 and leaves_for[job, previous] < 0:
            previous -= 1
        earliest = start[job, previous] + times[job, previous] if previous >= 0 else 0
        if other >= 0:
            onward, end = leaves_for[other, stage], start[other, stage] + times[other, stage]
            earliest = max(earliest, start[other, onward] if onward else end)
        start[job, stage] = earliest
