"""What the checks say."""

from dataclasses import asdict, dataclass, field
from typing import Any

from bhfsp.instances import Calendar, Number, Schedule
from bhfsp.solving import relative_gap

MAX_LISTED = 100  # violations of one kind, from one check


@dataclass(frozen=True)
class Violation:
    """One broken rule. `constraint` is its number in the MILP; jobs and the rest count from 1."""

    check: str
    constraint: int
    message: str
    jobs: tuple[int, ...] = ()
    stage: int | None = None
    machine: int | None = None
    amount: Number | None = None


@dataclass(frozen=True)
class StageFigures:
    """A stage's machine time up to the makespan, and the jobs' time in the buffer behind it."""

    stage: int
    stage_name: str | None
    working: Number
    blocked: Number
    idle: Number
    buffer_wait: Number
    setup: Number = 0


@dataclass(frozen=True)
class Report:
    """The outcome of `verify`. `schedule` is what was checked, with the gaps filled in."""

    makespan: Number
    checks: tuple[str, ...]
    violations: tuple[Violation, ...]
    tolerance: float
    schedule: Schedule
    notes: tuple[str, ...] = ()
    blocking_only: bool = False  # infeasible, but feasible with enough buffer space
    lower_bound: Number = 0
    bound_source: str = "none"
    stages: tuple[StageFigures, ...] = ()
    objective: str = "makespan"
    cost: Number = 0  # the value of a sum
    late_jobs: tuple[int, ...] = ()
    calendar: Calendar | None = field(default=None, compare=False, repr=False)  # of its times

    @property
    def value(self) -> Number:
        """The schedule's under the objective."""
        return self.makespan if self.objective == "makespan" else self.cost

    @property
    def gap(self) -> float | None:
        """The most that a feasible value could still fall, as a share of it."""
        return relative_gap(self.value if self.feasible else None, self.lower_bound)

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "feasible": self.feasible,
            "objective": self.objective,
            "value": self.value,
            "makespan": self.makespan,
            "lower_bound": self.lower_bound,
            "bound_source": self.bound_source,
            "gap": self.gap,
            "blocking_only": self.blocking_only,
            "late_jobs": list(self.late_jobs),
            "stages": [asdict(figures) for figures in self.stages],
            "checks": list(self.checks),
            "tolerance": self.tolerance,
            "notes": list(self.notes),
            "violations": [asdict(v) | {"jobs": list(v.jobs)} for v in self.violations],
        }
