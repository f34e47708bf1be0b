"""What the checks say."""

from dataclasses import asdict, dataclass
from typing import Any

from bhfsp.instances._ticks import Number

MAX_LISTED = 100  # violations of one kind, from one check


@dataclass(frozen=True)
class Violation:
    """One broken rule. `constraint` is its number in the paper; jobs and the rest count from 1."""

    check: str
    constraint: int
    message: str
    jobs: tuple[int, ...] = ()
    stage: int | None = None
    machine: int | None = None
    amount: Number | None = None


@dataclass(frozen=True)
class Report:
    """The outcome of `verify`."""

    makespan: Number
    checks: tuple[str, ...]
    violations: tuple[Violation, ...]
    tolerance: float
    notes: tuple[str, ...] = ()

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "feasible": self.feasible,
            "makespan": self.makespan,
            "checks": list(self.checks),
            "tolerance": self.tolerance,
            "notes": list(self.notes),
            "violations": [asdict(v) | {"jobs": list(v.jobs)} for v in self.violations],
        }
