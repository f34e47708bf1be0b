"""From a job sequence to a schedule: the paper's forward and backward decoding (Section 4.1)."""

from collections.abc import Sequence

import numpy as np

from bhfsp._jit.running import run_to_the_end
from bhfsp.heuristics._scalar import assign_machines, earliest_starts, make_shop
from bhfsp.instances._budget import Budget
from bhfsp.instances._buffers import with_buffer_stages, without_buffer_stays
from bhfsp.instances._errors import InputError, one_of, whole_number
from bhfsp.instances._instance import Instance, check_instance
from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import Array

DIRECTIONS = ("forward", "backward")


def decode(instance: Instance, sequence: Sequence[int], direction: str = "forward") -> Schedule:
    """The schedule of a job sequence, in which jobs count from 1."""
    check_instance(instance)
    mirrored = one_of(direction, "the direction", DIRECTIONS) == "backward"
    jobs = checked_sequence(instance, sequence)
    budget = Budget(with_buffer_stages(instance))
    schedule = schedule_of(budget, budget.instance, jobs[::-1] if mirrored else jobs, mirrored)
    return without_buffer_stays(instance, schedule)


def checked_sequence(instance: Instance, sequence: Sequence[int]) -> Array:
    """A user's sequence, with jobs counted from 0."""
    jobs = [whole_number(job, "a job in the sequence", 1) - 1 for job in sequence]
    rule = f"the sequence must list each job from 1 to {instance.num_jobs} once"
    if max(jobs, default=0) >= instance.num_jobs:
        raise InputError(f"{rule}, but it has job {max(jobs) + 1}")
    counts = np.bincount(np.array(jobs, np.int64), minlength=instance.num_jobs)
    if counts.max() > 1:
        raise InputError(f"{rule}, but it repeats job {counts.argmax() + 1}")
    if counts.min() == 0:
        raise InputError(f"{rule}, but it lacks job {counts.argmin() + 1}")
    return np.array(jobs, np.int64)


def schedule_of(budget: Budget, instance: Instance, sequence: Array, mirrored: bool) -> Schedule:
    """The schedule of a sequence as it enters the line, or the line's mirror image.

    Mirrored back, an operation would wait before it works. So the mirror only hands out the
    machines, and the times are the earliest that keep each machine's order.
    """
    step = -1 if mirrored else 1
    machine, start = np.empty((2, *instance.ticks.shape), np.int64)
    run_to_the_end(budget, assign_machines, make_shop(instance, mirrored), +sequence, machine)
    machine = np.ascontiguousarray(machine[:, ::step])
    run_to_the_end(budget, earliest_starts, make_shop(instance), +sequence[::step], machine, start)
    return Schedule._from_ticks(instance, machine, start)
