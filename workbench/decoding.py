"""`decode`: from a job sequence to a schedule, by the paper's forward or backward decoding."""

from collections.abc import Sequence

import numpy as np

from bhfsp.heuristics import DIRECTIONS, papers_decoder
from bhfsp.instances import (
    Array,
    InputError,
    Instance,
    Problem,
    Schedule,
    Timetable,
    check_instance,
    one_of,
    whole_number,
)
from bhfsp.solving import Task


def decode(instance: Instance, sequence: Sequence[int], direction: str = "forward") -> Schedule:
    """The schedule of a job sequence, in which jobs count from 1."""
    check_instance(instance)
    problem = Problem.of(instance)
    return decoded(Task(problem), sequence, direction).schedule(problem, instance.scale)


def decoded(task: Task, sequence: Sequence[int] | Array, direction: str) -> Timetable:
    mirrored = one_of(direction, "the direction", DIRECTIONS) == "backward"
    jobs = checked_sequence(task.problem, sequence)
    decoder = papers_decoder(task.problem, mirrored)
    return decoder.timetable(task.budget, task.problem, jobs[::-1] if mirrored else jobs, mirrored)


def directions_for(problem: Problem) -> tuple[str, ...]:
    return DIRECTIONS[: 1 if problem.against_a_mirror else None]


def checked_sequence(problem: Problem, sequence: Sequence[int] | Array) -> Array:
    """A user's sequence, with jobs counted from 0."""
    jobs = [whole_number(job, "a job in the sequence", 1) - 1 for job in sequence]
    rule = f"the sequence must list each job from 1 to {problem.num_jobs} once"
    if max(jobs, default=0) >= problem.num_jobs:
        raise InputError(f"{rule}, but it has job {max(jobs) + 1}")
    counts = np.bincount(np.array(jobs, np.int64), minlength=problem.num_jobs)
    if counts.max() > 1:
        raise InputError(f"{rule}, but it repeats job {counts.argmax() + 1}")
    if counts.min() == 0:
        raise InputError(f"{rule}, but it lacks job {counts.argmin() + 1}")
    return np.array(jobs, np.int64)
