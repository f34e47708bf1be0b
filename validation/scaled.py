"""A schedule and its instance on one integer time scale, and the words to speak of them."""

from collections import Counter

import numpy as np

from bhfsp.instances import (
    MAX_TOTAL_TICKS,
    Array,
    InputError,
    Instance,
    Number,
    Problem,
    Schedule,
    machine_order,
    needed_setups,
    non_negative,
    plain,
    with_buffer_stays,
)
from bhfsp.validation.report import MAX_LISTED, Violation

_FINEST_SCALE = 10**9
_DEFAULT_TOLERANCE = 1e-5


def tolerance_for(instance: Instance, tolerance: float | None) -> float:
    """By default enough for a solver's 153.999999, and well below the instance's last decimal."""
    if tolerance is None:
        return min(_DEFAULT_TOLERANCE, 1 / (10 * instance.scale))
    return non_negative(tolerance, "the tolerance")


class ScaledSchedule:
    """Jobs, stages and machines count from 1 here, as they do in the schedule. Each buffer
    is a stage of its own, and only the words and `users_place` tell it from one."""

    def __init__(
        self,
        instance: Instance,
        problem: Problem,
        schedule: Schedule,
        claimed: float | None,
        tolerance: float,
    ) -> None:
        self.instance, self.problem, self._positions = instance, problem, problem.users_stages + 1
        schedule = with_buffer_stays(problem, schedule, tolerance)
        self.job, self.stage, self.machine = schedule.job, schedule.stage, schedule.machine
        columns = schedule.start, schedule.end, schedule.departure
        largest = max(abs(claimed or 0), *(np.abs(column).max(initial=0) for column in columns))
        if largest * instance.scale > MAX_TOTAL_TICKS:
            limit = MAX_TOTAL_TICKS / instance.scale
            raise InputError(f"the schedule reaches {largest:.6g}; the limit is {limit:.0e}")
        largest, self.scale = max(largest, instance.ticks.max() / instance.scale), instance.scale
        while self.scale < _FINEST_SCALE and largest * self.scale * 10 <= MAX_TOTAL_TICKS:
            self.scale *= 10
        self.start, self.end, self.departure = map(self._exact, columns)
        self.tick = self.scale // instance.scale
        jobs, stages = problem.times.shape
        self.is_known = _within(self.job, jobs) & _within(self.stage, stages)
        self.cell = np.where(self.is_known, (self.job - 1) * stages + self.stage - 1, 0)
        self.is_wanted = self.is_known & problem.visits.ravel()[self.cell]
        self.work, self.is_allowed = self._work()
        self.order = machine_order(problem.features, schedule, instance.scale, tolerance)
        self.setup = self.from_ticks(needed_setups(problem.features, schedule, self.order))
        self.schedule = schedule
        self.tolerance = int(min(tolerance * self.scale * (1 + 1e-12), MAX_TOTAL_TICKS))
        self.makespan = int(max(self.end.max(initial=0), self.departure.max(initial=0)))
        self.claimed = None if claimed is None else round(claimed * self.scale)

    def _work(self) -> tuple[Array, Array]:
        """Each operation's time, and whether its machine is one that has a time for it."""
        work = self.problem.times.ravel()[self.cell] * self.tick
        for stage, times in self.problem.features.machine_times.items():
            here = self.is_wanted & (self.stage == stage + 1)
            rows = np.flatnonzero(here & _within(self.machine, times.shape[1]))
            work[rows] = self.from_ticks(times[self.job[rows] - 1, self.machine[rows] - 1])
        return work.clip(min=0), work >= 0

    def from_ticks(self, ticks: Array) -> Array:
        """One that is far past the schedule only stays so, and costs the others no decimals."""
        return np.minimum(ticks, 2**61 // self.tick) * self.tick

    def _exact(self, times: Array) -> Array:
        return np.rint(times * self.scale).astype(np.int64)

    def time(self, value: int) -> Number:
        return plain(int(value) / self.scale)

    def rounded_makespan(self) -> Number:
        """The makespan, on the instance's own decimals if it is within the tolerance of them."""
        return self.time(int(self._rounded(np.array(self.makespan))))

    def completions(self) -> Array:
        """Of each job, rounded like the makespan."""
        latest = np.zeros(self.problem.num_jobs, np.int64)
        np.maximum.at(latest, self.job[self.is_known] - 1, self.end[self.is_known])
        return self._rounded(latest)

    def _rounded(self, times: Array) -> Array:
        nearest = (times + self.tick // 2) // self.tick * self.tick
        return np.where(np.abs(nearest - times) <= self.tolerance, nearest, times)

    def job_label(self, job: int) -> str:
        return _label("job", job, self.instance.job_names)

    def stage_label(self, stage: int) -> str:
        own, is_buffer = self._own_stage(stage)
        return "the buffer after " * is_buffer + _label("stage", own, self.instance.stage_names)

    def machine_label(self, stage: int, machine: int) -> str:
        kind = "place" if self._own_stage(stage)[1] else "machine"
        return f"{self.stage_label(stage)}, {kind} {machine}"

    def users_place(self, stage: int | None, machine: int | None) -> tuple[int | None, int | None]:
        """A buffer counts as the stage before it, with no machine."""
        if stage is None:
            return None, None
        own, is_buffer = self._own_stage(stage)
        return own, None if is_buffer or machine is None else int(machine)

    def _own_stage(self, stage: int) -> tuple[int, bool]:
        within = int(np.clip(stage, 1, self._positions[-1]))
        own = int(np.searchsorted(self._positions, within, "right"))
        return own + int(stage) - within, within not in self._positions


def _within(numbers: Array, count: int) -> Array:
    return (numbers >= 1) & (numbers <= count)


def _label(kind: str, number: int, names: tuple[str, ...] | None) -> str:
    named = names and 1 <= number <= len(names)
    return f"{kind} {number} ({names[number - 1]})" if names and named else f"{kind} {number}"


class Findings:
    """The violations that one check has found: the first of each constraint, if there are many."""

    def __init__(self, check: str, scaled: ScaledSchedule) -> None:
        self.check, self.scaled = check, scaled
        self.violations: list[Violation] = []
        self.counts = Counter[int]()

    def add(
        self,
        constraint: int,
        message: str,
        jobs: tuple[int, ...] = (),
        stage: int | None = None,
        machine: int | None = None,
        amount: int | None = None,
    ) -> None:
        self.counts[constraint] += 1
        if self.counts[constraint] <= MAX_LISTED:
            stage, machine = self.scaled.users_place(stage, machine)
            time = None if amount is None else self.scaled.time(amount)
            self.violations.append(
                Violation(
                    self.check, constraint, message, tuple(map(int, jobs)), stage, machine, time
                )
            )

    def is_full(self, constraint: int) -> bool:
        return self.counts[constraint] > MAX_LISTED

    def notes(self) -> list[str]:
        return [
            f"The {self.check} check lists only {MAX_LISTED} violations of ({constraint})."
            for constraint in self.counts
            if self.is_full(constraint)
        ]
