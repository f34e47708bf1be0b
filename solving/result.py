"""What a method found, and the result document."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bhfsp.instances import Instance, Number, Schedule, buffer_waits, plain_list, setup_times

RESULT_FORMAT = 1


class _Point(NamedTuple):
    seconds: float
    makespan: Number | None
    lower_bound: Number


class Progress(_Point):
    """The best schedule (None before the first) and the bound, some seconds into a solve.

    Beside the tuple's three fields it has the `objective` and its `value`, which the bound is on.
    """

    objective = "makespan"
    _value: Number | None = None

    @property
    def value(self) -> Number | None:
        return self.makespan if self.objective == "makespan" else self._value

    @staticmethod
    def under(objective: str, value: Number | None, *fields: Any) -> "Progress":
        point = Progress(*fields)
        point.objective, point._value = objective, value
        return point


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
    objective: str = "makespan"
    cost: Number | None = field(default=None, repr=False)  # the value of a sum

    @property
    def value(self) -> Number | None:
        """The schedule's under the objective."""
        return self.makespan if self.objective == "makespan" else self.cost

    @property
    def makespan(self) -> Number | None:
        return None if self.schedule is None else self.schedule.makespan

    @property
    def status(self) -> str:
        if self.schedule is None:
            return "unknown"
        return "optimal" if self.value == self.lower_bound else "feasible"

    @property
    def gap(self) -> float | None:
        """The most that the value could still fall, as a share of it."""
        return relative_gap(self.value, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """The result document."""
        return summary_of(self) | {"operations": operation_records(self)}


def summary_of(result: Result) -> dict[str, Any]:
    return {
        "format": RESULT_FORMAT,
        "instance": result.instance.name,
        "buffers": list(result.instance.buffers),
        "method": result.method,
        "options": result.options,
        "status": result.status,
        "objective": result.objective,
        "value": result.value,
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        "bound_source": result.bound_source,
        "seconds": result.seconds,
        "iterations": result.iterations,
        "seed": result.seed,
        "interrupted": result.interrupted,
        "history": [
            point._asdict() | {"objective": point.objective, "value": point.value}
            for point in result.history
        ],
    }


def operation_records(result: Result) -> list[dict[str, Any]]:
    operations = [operation._asdict() for operation in result.schedule or ()]
    for key, names in ("job", result.instance.job_names), ("stage", result.instance.stage_names):
        for operation in operations if names else ():
            operation[f"{key}_name"] = names and names[operation[key] - 1]
    if result.schedule and any(result.instance.buffers):
        waits = plain_list(buffer_waits(result.instance, result.schedule))
        for operation, wait in zip(operations, waits, strict=True):
            operation["buffer_wait"] = wait
    if result.schedule and result.instance.features.setups:
        setups = plain_list(setup_times(result.instance, result.schedule))
        for operation, setup in zip(operations, setups, strict=True):
            operation |= {"setup": setup} if setup else {}
    return operations


def relative_gap(value: Number | None, lower_bound: Number) -> float | None:
    if value is None:
        return None
    return (value - lower_bound) / value if value else 0.0
