"""What a chart shows, whichever library draws it: rows, and bars in them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bhfsp.instances import Instance, Number, Problem, plain, setup_times, with_buffer_stays
from bhfsp.validation import Report

# Light enough for black labels; red is kept for violations, and grey for waiting.
PALETTE = (
    *("#77aadd", "#ee9966", "#44bb99", "#eedd88", "#bb99dd", "#99ddff"),
    *("#bbcc33", "#ffbbcc", "#c9a882", "#88ccbb", "#aaaaee", "#ddbb44"),
)
RED = "#d00000"
SETUP_COLOUR, DOWN_COLOUR, LATE_COLOUR = "#555555", "#b8a8a0", "#7a1fa2"


class Row(NamedTuple):
    group: int  # the rows of a stage or a buffer share it
    title: str
    machine: str


class Bar(NamedTuple):
    """A stay: work from `start` to `end`, and then waiting until `departure`."""

    row: int
    job: int
    start: Number
    end: Number
    departure: Number
    in_buffer: bool
    faults: list[str]


class Span(NamedTuple):
    """A setup for a job, or downtime, whose job is 0."""

    row: int
    job: int
    start: Number
    end: Number


class Mark(NamedTuple):
    """A job's release, in the row of its first operation; or its due date, in that of its last."""

    row: int
    job: int
    time: Number


class Layout:
    def __init__(self, instance: Instance, report: Report) -> None:
        self.instance, self.report = instance, report
        problem = Problem.of(instance)
        positions = (problem.users_stages + 1).tolist()
        stage_at = {position: stage for stage, position in enumerate(positions, 1)}
        names = instance.stage_names or [f"Stage {stage}" for stage in stage_at.values()]
        faults = defaultdict(list)
        for violation in report.violations:
            for job in violation.jobs if violation.check == "rules" else ():
                faults[job, violation.stage].append(violation.message)

        stays = [
            stay
            for stay in with_buffer_stays(problem, report.schedule, report.tolerance)
            if stay.stage in stage_at
            or (1 < stay.stage < positions[-1] and stay.departure > stay.start)
        ]
        usable = zip(positions, problem.usable_machines[problem.users_stages].tolist(), strict=True)
        places = {(position, m + 1) for position, count in usable for m in range(count)}
        places |= {(stay.stage, stay.machine) for stay in stays}
        row_of = {place: row for row, place in enumerate(sorted(places))}
        self.rows = [
            Row(position, names[stage_at[position] - 1], f"M{machine}")
            if position in stage_at
            else Row(position, "Buffer", str(machine))
            for position, machine in row_of
        ]
        self.bars = [
            Bar(
                row_of[at, machine],
                job,
                start,
                end,
                departure,
                at not in stage_at,
                faults.get((job, stage_at.get(at, stage_at.get(at - 1))), []),
            )
            for job, at, machine, start, end, departure in stays
        ]
        self.horizon = float(max(report.makespan, 1 / instance.scale))
        self.earliest = float(np.min(report.schedule.start, initial=0))
        self._row_of = {(stage_at[at], m): row for (at, m), row in row_of.items() if at in stage_at}
        self.setups, self.downtime = self._setups(), self._downtime()
        work = sorted((bar for bar in self.bars if not bar.in_buffer), key=lambda bar: bar.row)
        firsts, lasts = ({bar.job: bar for bar in bars} for bars in (work[::-1], work))
        self.releases = [mark for mark in self._marks(firsts, instance.release) if mark.time]
        self.dues = self._marks(lasts, instance.due)
        self.late = [lasts[job] for job in report.late_jobs if job in lasts]

        # A family shares a colour, or else the copies of a product do.
        self._groups = instance.families or instance.job_names or ()
        self.products = list(dict.fromkeys(self._groups))
        self._product_of = {name: index for index, name in enumerate(self.products)}

    def _setups(self) -> list[Span]:
        """Each is drawn as late as can be, just before its job starts."""
        schedule = self.report.schedule
        times = setup_times(self.instance, schedule, self.report.tolerance).tolist()
        return [
            Span(
                self._row_of[op.stage, op.machine],
                op.job,
                plain(round(op.start - time, 9)),
                op.start,
            )
            for op, time in zip(schedule if any(times) else (), times, strict=False)
            if time
        ]

    def _downtime(self) -> list[Span]:
        return [
            Span(self._row_of[stage, machine], 0, since, until)
            for stage, machine, since, until in self.instance.downtime or ()
            if since < 1.01 * self.horizon
        ]

    def _marks(self, bars: dict[int, Bar], times: tuple[Number | None, ...] | None) -> list[Mark]:
        dated = ((job, time) for job, time in enumerate(times or (), 1) if time is not None)
        return [Mark(bars[job].row, job, time) for job, time in dated if job in bars]

    @property
    def title(self) -> str:
        verdict = "" if self.report.feasible else ", infeasible"
        name = f"{self.instance.name}: " if self.instance.name else ""
        objective, count = self.report.objective.replace("_", " "), len(self.report.late_jobs)
        value = f"{objective} {self.report.value}, " * (objective != "makespan")
        late = f", {count} late job{'s' * (count > 1)}" * bool(count)
        return f"{name}{value}makespan {self.report.makespan}{late}{verdict}"

    def name_of(self, job: int) -> str | None:
        names = self.instance.job_names
        return names[job - 1] if names and 1 <= job <= len(names) else None

    def label_of(self, job: int) -> str:
        return f"Job {job}" if (name := self.name_of(job)) is None else f"{name} (job {job})"

    def colour_of(self, job: int) -> str:
        is_known = 1 <= job <= len(self._groups)
        index = self._product_of[self._groups[job - 1]] if is_known else job - 1
        return PALETTE[index % len(PALETTE)]
