"""A job's way from one operation to the next, and its stays in buffers between them."""

import numpy as np

from bhfsp.instances.assignment import assign_stage
from bhfsp.instances.instance import Instance
from bhfsp.instances.problem import Problem
from bhfsp.instances.schedule import Schedule, columns_of, operation_rows, schedule_from_columns
from bhfsp.instances.ticks import Array


def successions(visits: Array, schedule: Schedule) -> tuple[Array, Array]:
    """The indices of operations, and of each one's next on its job's way, where both are there."""
    job, row = np.nonzero(visits)[0], operation_rows(schedule, visits.shape)[visits]
    both = (job[:-1] == job[1:]) & (row[:-1] >= 0) & (row[1:] >= 0)
    return row[:-1][both], row[1:][both]


def with_buffer_stays(problem: Problem, schedule: Schedule, tolerance: float) -> Schedule:
    """The schedule on the problem's stages, which count from 1 as the user's do.

    Each job is in a buffer from its departure to its next start, if it has both.
    """
    if not problem.buffer_stages:
        return schedule
    positions = problem.users_stages
    earlier, later = successions(problem.visits[:, positions], schedule)
    job, stage, *others = columns_of(schedule)
    nearest = np.clip(stage, 1, len(positions))
    parts = [[job, position := positions[nearest - 1] + 1 + stage - nearest, *others]]
    for buffer in problem.buffer_stages:
        passing = position[later] == buffer + 2
        jobs, enters = job[later[passing]], schedule.departure[earlier[passing]]
        leaves = np.maximum(schedule.start[later[passing]], enters)
        place = assign_stage(enters, leaves, problem.machines[buffer], tolerance) + 1
        parts.append([jobs, np.full(len(jobs), buffer + 1), place, enters, enters, leaves])
    return schedule_from_columns(*map(np.concatenate, zip(*parts, strict=True)))


def buffer_waits(instance: Instance, schedule: Schedule) -> Array:
    """For each operation, the time from its departure to its job's next start."""
    earlier, later = successions(Problem.without_buffers(instance).visits, schedule)
    wait = np.zeros(len(schedule))
    wait[earlier] = schedule.start[later] - schedule.departure[earlier]
    return np.rint(wait * instance.scale) / instance.scale
