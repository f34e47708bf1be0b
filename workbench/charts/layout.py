"""What a chart shows, whichever library draws it: rows, and bars in them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bhfsp.charts.dates import date_ticks
from bhfsp.instances import Instance, Number, Problem, plain, setup_times, with_buffer_stays
from bhfsp.validation import Report

# Light enough for black labels; red is kept for violations, and grey for waiting.
PALETTE = (
    *("#77aadd", "#ee9966", "#44bb99", "#eedd88", "#bb99dd", "#99ddff"),
    *("#bbcc33", "#ffbbcc", "#c9a882", "#88ccbb", "#aaaaee", "#ddbb44"),
)
HALF_A_BAR = 0.39
_MOST_LANES = 12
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
    lane: int = 0  # bars that overlap share their row's height
    lanes: int = 1

    @property
    def half(self) -> float:
        """Of its height, in rows."""
        return HALF_A_BAR / self.lanes

    @property
    def middle(self) -> float:
        return self.row - HALF_A_BAR + (2 * self.lane + 1) * self.half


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
        self.bars = self.bars if report.feasible else _in_lanes(self.bars, report.tolerance)
        self.horizon = float(max(report.makespan, 1 / instance.scale))
        self.earliest = float(np.min(report.schedule.start, initial=0))
        self.calendar = calendar = report.calendar or instance.calendar
        self.ticks = date_ticks(calendar, self.earliest, self.horizon) if calendar else []
        self.breaks = calendar.breaks(self.horizon).tolist() if calendar else []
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

    @property
    def axis_title(self) -> str:
        if self.calendar:
            return "Working time; a dashed line is a break" if self.breaks else "Time"
        return f"Time, in {self.instance.unit}" if self.instance.unit else "Time"

    @property
    def legend(self) -> dict[str, str]:
        """Each product with its colour; or if they are too many to tell apart, work as such."""
        if 0 < len(self.products) <= len(PALETTE):
            return dict(zip(self.products, PALETTE, strict=False))
        return {"Work": PALETTE[0]}

    def name_of(self, job: int) -> str | None:
        names = self.instance.job_names
        return names[job - 1] if names and 1 <= job <= len(names) else None

    def label_of(self, job: int) -> str:
        return f"Job {job}" if (name := self.name_of(job)) is None else f"{name} (job {job})"

    def colour_of(self, job: int) -> str:
        is_known = 1 <= job <= len(self._groups)
        index = self._product_of[self._groups[job - 1]] if is_known else job - 1
        return PALETTE[index % len(PALETTE)]


def _in_lanes(bars: list[Bar], tolerance: float) -> list[Bar]:
    """Each run of bars that overlap gets as many lanes as it needs."""
    placed, run, free = list(bars), list[int](), list[float]()

    def close() -> None:
        for at in run:
            placed[at] = placed[at]._replace(lanes=len(free))
        run.clear()
        free.clear()

    for at in sorted(
        range(len(bars)), key=lambda at: (bars[at].row, bars[at].start, bars[at].departure)
    ):
        bar = bars[at]
        if run and (bar.row != bars[run[0]].row or max(free) <= bar.start + tolerance):
            close()
        lane = next((n for n, time in enumerate(free) if time <= bar.start + tolerance), None)
        if lane is None:
            lane = len(free) if len(free) < _MOST_LANES else free.index(min(free))
        free[lane : lane + 1] = [max(bar.end, bar.departure, *free[lane : lane + 1])]
        placed[at] = bar._replace(lane=lane)
        run.append(at)
    close()
    return placed
