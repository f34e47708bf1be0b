"""A schedule's stays in buffers, which the user's operations leave out."""

import numpy as np

from bhfsp.instances.assignment import assign_stage
from bhfsp.instances.instance import Instance
from bhfsp.instances.problem import Problem
from bhfsp.instances.schedule import Schedule, columns_of, operation_rows, schedule_from_columns
from bhfsp.instances.ticks import Array


def with_buffer_stays(problem: Problem, schedule: Schedule, tolerance: float) -> Schedule:
    """The schedule on the problem's stages, which count from 1 as the user's do.

    Each job is in a buffer from its departure to its next start, if it has both.
    """
    if not problem.buffer_stages:
        return schedule
    positions = problem.users_stages
    row = operation_rows(schedule, (problem.num_jobs, len(positions)))
    job, stage, *others = columns_of(schedule)
    nearest = np.clip(stage, 1, len(positions))
    parts = [[job, positions[nearest - 1] + 1 + stage - nearest, *others]]
    for earlier_buffers, buffer in enumerate(problem.buffer_stages):
        before = buffer - earlier_buffers - 1
        jobs = np.flatnonzero((row[:, before : before + 2] >= 0).all(axis=1))
        enters = schedule.departure[row[jobs, before]]
        leaves = np.maximum(schedule.start[row[jobs, before + 1]], enters)
        place = assign_stage(enters, leaves, problem.machines[buffer], tolerance) + 1
        parts.append([jobs + 1, np.full(len(jobs), buffer + 1), place, enters, enters, leaves])
    return schedule_from_columns(*map(np.concatenate, zip(*parts, strict=True)))


def buffer_waits(instance: Instance, schedule: Schedule) -> Array:
    """For each operation of a complete schedule, the time in the buffer behind it."""
    start = schedule.start[operation_rows(schedule, instance.ticks.shape)]
    following = start[schedule.job - 1, np.minimum(schedule.stage, instance.num_stages - 1)]
    wait = np.rint((following - schedule.departure) * instance.scale) / instance.scale
    return np.where(schedule.stage < instance.num_stages, wait, 0)
