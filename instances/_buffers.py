"""A buffer of b places is a stage of b machines and zero times. Solvers and checks see it as one,
and users never do."""

import numpy as np

from bhfsp.instances._assignment import assign_stage
from bhfsp.instances._instance import Instance
from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import Array


def stage_positions(instance: Instance) -> Array:
    """Where each of the user's stages stands, from 0, once the buffers are stages too."""
    return np.cumsum([0, *(1 + (places > 0) for places in instance.buffers)])


def with_buffer_stages(instance: Instance) -> Instance:
    if not any(instance.buffers):
        return instance
    positions = stage_positions(instance)
    ticks = np.zeros((instance.num_jobs, positions[-1] + 1), np.int64)
    ticks[:, positions] = instance.ticks
    places = (min(places, instance.num_jobs) for places in (*instance.buffers, 0))
    counts = (count for pair in zip(instance.machines, places, strict=True) for count in pair)
    return instance._variant(ticks, tuple(count for count in counts if count))


def without_buffer_stays(instance: Instance, schedule: Schedule) -> Schedule:
    """A schedule of `with_buffer_stages(instance)`, on the user's own stages."""
    if not any(instance.buffers):
        return schedule
    positions = stage_positions(instance) + 1
    job, stage, *others = (c[np.isin(schedule.stage, positions)] for c in schedule._columns())
    return Schedule._from_columns(job, np.searchsorted(positions, stage) + 1, *others)


def with_buffer_stays(instance: Instance, schedule: Schedule, tolerance: float) -> Schedule:
    """Puts each job in a buffer from its departure to its next start, if it has both."""
    if not any(instance.buffers):
        return schedule
    positions, row = stage_positions(instance), schedule._rows(instance)
    job, stage, *others = schedule._columns()
    nearest = np.clip(stage, 1, instance.num_stages)
    parts = [[job, positions[nearest - 1] + 1 + stage - nearest, *others]]
    for before in np.flatnonzero(instance.buffers):
        jobs = np.flatnonzero((row[:, before : before + 2] >= 0).all(axis=1))
        enters = schedule.departure[row[jobs, before]]
        leaves = np.maximum(schedule.start[row[jobs, before + 1]], enters)
        places = min(instance.buffers[before], instance.num_jobs)
        place = assign_stage(enters, leaves, places, tolerance) + 1
        parts.append(
            [jobs + 1, np.full(len(jobs), positions[before] + 2), place, enters, enters, leaves]
        )
    return Schedule._from_columns(*map(np.concatenate, zip(*parts, strict=True)))


def buffer_waits(instance: Instance, schedule: Schedule) -> Array:
    """For each operation of a complete schedule, the time in the buffer behind it."""
    start = schedule._matrix(instance, schedule.start)
    following = start[schedule.job - 1, np.minimum(schedule.stage, instance.num_stages - 1)]
    wait = np.rint((following - schedule.departure) * instance.scale) / instance.scale
    return np.where(schedule.stage < instance.num_stages, wait, 0)
