"""Where a solve stands: between its incumbent, the best schedule so far, and its bound."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple


class Bound(NamedTuple):
    """A proven lower bound on the objective, and what proved it."""

    ticks: int
    source: str


NO_BOUND = Bound(0, "none")


@dataclass
class Standing:
    """All in ticks. `on_change` is called on each improvement from the first schedule on.

    `incumbent` is the best schedule's value under the objective, and `makespan` its makespan.
    """

    incumbent: int | None = None
    bound: Bound = NO_BOUND
    on_change: Callable[[], object] = lambda: None
    makespan: int = 0

    @property
    def is_closed(self) -> bool:
        """Whether the incumbent is proven optimal."""
        return self.incumbent is not None and self.incumbent <= self.bound.ticks

    def found(self, value: int, makespan: int | None = None) -> None:
        """Without a `makespan`, the value is one."""
        rank = int(value), int(value if makespan is None else makespan)
        if self.incumbent is None or rank < (self.incumbent, self.makespan):
            self.incumbent, self.makespan = rank
            self.on_change()

    def proved(self, bound: Bound) -> None:
        if bound.ticks > self.bound.ticks or self.bound is NO_BOUND:
            self.bound = Bound(int(bound.ticks), bound.source)
            if self.incumbent is not None:
                self.on_change()

    def forget_bound(self, source: str) -> None:
        """For a method that must report only what it proves itself."""
        self.bound = Bound(0, source)
