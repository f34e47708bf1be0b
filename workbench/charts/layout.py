"""What a chart shows, whichever library draws it: rows, and bars in them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bhfsp.instances import Instance, Number, Problem, with_buffer_stays
from bhfsp.validation import Report

# Light enough for black labels; red is kept for violations, and grey for waiting.
PALETTE = (
    *("#77aadd", "#ee9966", "#44bb99", "#eedd88", "#bb99dd", "#99ddff"),
    *("#bbcc33", "#ffbbcc", "#c9a882", "#88ccbb", "#aaaaee", "#ddbb44"),
)
RED = "#d00000"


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

        # Copies of a product share its colour.
        self.products = list(dict.fromkeys(instance.job_names or ()))
        self._product_of = {name: index for index, name in enumerate(self.products)}

    @property
    def title(self) -> str:
        verdict = "" if self.report.feasible else ", infeasible"
        name = f"{self.instance.name}: " if self.instance.name else ""
        return f"{name}makespan {self.report.makespan}{verdict}"

    def name_of(self, job: int) -> str | None:
        names = self.instance.job_names
        return names[job - 1] if names and 1 <= job <= len(names) else None

    def label_of(self, job: int) -> str:
        return f"Job {job}" if (name := self.name_of(job)) is None else f"{name} (job {job})"

    def colour_of(self, job: int) -> str:
        return PALETTE[self._product_of.get(self.name_of(job) or "", job - 1) % len(PALETTE)]
