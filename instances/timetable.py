"""A schedule as solvers make it, and its way to and from a user's `Schedule`."""

from typing import NamedTuple

import numpy as np

from bhfsp.instances.problem import Problem
from bhfsp.instances.schedule import Schedule, operation_rows, schedule_from_columns
from bhfsp.instances.ticks import Array


class Timetable(NamedTuple):
    """A schedule of a `Problem`. Job j enters stage s, and leaves s − 1, at `moment[j, s]`."""

    machine: Array  # job × stage
    moment: Array  # with one more column

    @staticmethod
    def from_starts(problem: Problem, machine: Array, start: Array) -> "Timetable":
        """Each job leaves the line as soon as it is done."""
        return Timetable(machine, np.column_stack([start, start[:, -1] + problem.times[:, -1]]))

    @staticmethod
    def from_schedule(problem: Problem, schedule: Schedule, scale: int) -> "Timetable":
        """Of a feasible schedule that has its stays in buffers.

        All durations are whole ticks, so rounding all starts down keeps every precedence.
        """
        rows = operation_rows(schedule, problem.times.shape)
        start = np.floor(schedule.start[rows] * scale + 0.25).astype(np.int64)
        return Timetable.from_starts(problem, schedule.machine[rows] - 1, start)

    @property
    def makespan(self) -> int:
        return int(self.moment.max())

    def mirrored(self) -> "Timetable":
        """Time turned round: a timetable of the mirror, in which a job waits before it works."""
        return Timetable(self.machine[:, ::-1], self.makespan - self.moment[:, ::-1])

    def schedule(self, problem: Problem, scale: int) -> Schedule:
        """On the user's own stages, and in the unit that has `scale` ticks."""
        stages = problem.users_stages
        start, departure = self.moment[:, stages], self.moment[:, stages + 1]
        job, stage = (numbers + 1 for numbers in np.nonzero(np.ones(start.shape, bool)))
        times = (ticks / scale for ticks in (start, start + problem.times[:, stages], departure))
        return schedule_from_columns(job, stage, self.machine[:, stages] + 1, *times)
