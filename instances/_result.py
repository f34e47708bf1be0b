"""What a method found, and the result document."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bhfsp.instances._buffers import buffer_waits
from bhfsp.instances._instance import Instance
from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import Number, plain_list

RESULT_FORMAT = 1


class Progress(NamedTuple):
    """The best makespan (None before the first schedule) and bound, some seconds into a solve."""

    seconds: float
    makespan: Number | None
    lower_bound: Number


class Bound(NamedTuple):
    """A proven lower bound on the makespan, and what proved it."""

    ticks: int
    source: str


@dataclass(frozen=True)
class Result:
    """The outcome of `solve`. Times are in the instance's own unit."""

    instance: Instance
    method: str
    schedule: Schedule | None
    lower_bound: Number
    bound_source: str
    seconds: float
    iterations: int
    seed: int
    options: dict[str, Any] = field(default_factory=dict)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    interrupted: bool = False

    @property
    def makespan(self) -> Number | None:
        return None if self.schedule is None else self.schedule.makespan

    @property
    def status(self) -> str:
        if self.schedule is None:
            return "unknown"
        return "optimal" if self.makespan == self.lower_bound else "feasible"

    @property
    def gap(self) -> float | None:
        """The most that the makespan could still fall, as a share of it."""
        return relative_gap(self.makespan, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """The result document."""
        return self._summary() | {"operations": self._operations()}

    def _summary(self) -> dict[str, Any]:
        return {
            "format": RESULT_FORMAT,
            "instance": self.instance.name,
            "buffers": list(self.instance.buffers),
            "method": self.method,
            "options": self.options,
            "status": self.status,
            "makespan": self.makespan,
            "lower_bound": self.lower_bound,
            "bound_source": self.bound_source,
            "seconds": self.seconds,
            "iterations": self.iterations,
            "seed": self.seed,
            "interrupted": self.interrupted,
            "history": [point._asdict() for point in self.history],
        }

    def _operations(self) -> list[dict[str, Any]]:
        operations = [operation._asdict() for operation in self.schedule or ()]
        for key, names in ("job", self.instance.job_names), ("stage", self.instance.stage_names):
            for operation in operations if names else ():
                operation[f"{key}_name"] = names and names[operation[key] - 1]
        if self.schedule and any(self.instance.buffers):
            waits = plain_list(buffer_waits(self.instance, self.schedule))
            for operation, wait in zip(operations, waits, strict=True):
                operation["buffer_wait"] = wait
        return operations


def relative_gap(makespan: Number | None, lower_bound: Number) -> float | None:
    if makespan is None:
        return None
    return (makespan - lower_bound) / makespan if makespan else 0.0
