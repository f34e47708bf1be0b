"""A schedule as solvers make it, and its way to and from a user's `Schedule`."""

from typing import NamedTuple

import numpy as np

from bhfsp.instances.problem import Problem
from bhfsp.instances.schedule import Schedule, operation_rows, schedule_from_columns
from bhfsp.instances.ticks import Array


class Timetable(NamedTuple):
    """A schedule of a `Problem`. Job j enters stage s at `moment[j, s]`.

    If it blocks there, it leaves at `moment[j, s + 1]`. A skipped stage has the next one's moment.
    """

    machine: Array  # job × stage
    moment: Array  # with one more column, for leaving the line
    # Job × stage: rises along each machine. With setups, the order within an instant matters.
    turn: Array | None = None

    @staticmethod
    def from_starts(
        problem: Problem, machine: Array, start: Array, turn: Array | None = None
    ) -> "Timetable":
        """Each job leaves the line as soon as it is done. Entries for skips may be anything."""
        if (visits := problem.features.visits) is None:
            end = start[:, -1] + problem.times_on(machine)[:, -1]
            return Timetable(machine, np.column_stack([start, end]), turn)
        machine = np.where(visits, machine, 0)
        end = np.where(visits, start + problem.times_on(machine), 0).max(axis=1, keepdims=True)
        moment = np.hstack([np.where(visits, start, end), end])
        return Timetable(machine, np.minimum.accumulate(moment[:, ::-1], axis=1)[:, ::-1], turn)

    @staticmethod
    def from_schedule(problem: Problem, schedule: Schedule, scale: int) -> "Timetable":
        """Of a feasible schedule that has its stays in buffers.

        All durations are whole ticks, so rounding all starts down keeps every precedence.
        """
        rows = operation_rows(schedule, problem.times.shape)
        start = np.floor(schedule.start[rows] * scale + 0.25).astype(np.int64)
        return Timetable.from_starts(problem, schedule.machine[rows] - 1, start, rows)

    @property
    def makespan(self) -> int:
        return int(self.moment.max())

    def ends(self, problem: Problem) -> Array:
        return self.moment[:, :-1] + problem.times_on(self.machine)

    def departures(self, problem: Problem) -> Array:
        if not problem.features.unlimited:
            return self.moment[:, 1:]
        waits_apart = np.isin(problem.following, list(problem.features.unlimited))
        return np.where(waits_apart, self.ends(problem), self.moment[:, 1:])

    def value(self, problem: Problem) -> int:
        """Of the problem's objective."""
        if not problem.objective.is_sum:
            return self.makespan
        return problem.objective.cost((self.ends(problem) * problem.visits).max(axis=1))

    def rank(self, problem: Problem) -> tuple[int, int]:
        """The less, the better: of equal values, that with the shorter makespan."""
        return self.value(problem), self.makespan

    def mirrored(self, problem: Problem) -> "Timetable":
        """Time turned round: a timetable of the problem's mirror."""
        start = self.makespan - self.departures(problem)[:, ::-1]
        return Timetable.from_starts(problem.mirror, self.machine[:, ::-1], start)

    def schedule(self, problem: Problem, scale: int) -> Schedule:
        """On the user's own stages, and in the unit that has `scale` ticks.

        It is listed job by job, unless only another order tells a machine's turns.
        """
        stages = problem.users_stages
        job, stage = np.nonzero(problem.visits[:, stages])
        at, departures = (job, stages[stage]), self.departures(problem)
        has_instants = problem.features.setups and (self.moment[at] == departures[at]).any()
        if has_instants and self.turn is not None:
            order = np.lexsort((self.turn[at], stage))
            job, stage, at = job[order], stage[order], (job[order], at[1][order])
        times = (ticks[at] / scale for ticks in (self.moment, self.ends(problem), departures))
        return schedule_from_columns(job + 1, stage + 1, self.machine[at] + 1, *times)


def best_timetable(problem: Problem, *timetables: Timetable | None) -> Timetable | None:
    """The first on a tie."""
    return min(filter(None, timetables), key=lambda each: each.rank(problem), default=None)
