"""A method is a function from a `Task` and its own options to an `Outcome`."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bhfsp.instances import Array, Problem, Timetable
from bhfsp.solving.budget import Budget
from bhfsp.solving.standing import Standing


@dataclass(frozen=True)
class Task:
    problem: Problem
    budget: Budget = field(default_factory=Budget)
    standing: Standing = field(default_factory=Standing)
    seed: int = 1
    scale: int = 1  # ticks in the user's unit, for a model that is in that unit
    vectors: bool = True  # False keeps to the scalar decoders, to compare with them

    @property
    def value_scale(self) -> int:
        """The objective's ticks in the user's unit."""
        return self.scale * self.problem.objective.weight_scale

    def found(self, timetable: Timetable) -> None:
        self.standing.found(*timetable.rank(self.problem))

    @property
    def is_over(self) -> bool:
        return self.standing.is_closed or not self.budget.remaining


class WarmStart(NamedTuple):
    """The option `start`: a feasible timetable, and the order in which its jobs enter the line."""

    timetable: Timetable
    sequence: Array


class Outcome(NamedTuple):
    """What a method hands back. Any bound that it proved is in its task's standing."""

    timetable: Timetable | None
    iterations: int = 0
    chosen: dict[str, Any] | None = None  # the options that the method settled itself
