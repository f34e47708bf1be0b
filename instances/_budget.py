"""What a method may spend, and the record of what it has reached so far."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bhfsp.instances._instance import Instance
from bhfsp.instances._result import Bound, Progress
from bhfsp.instances._schedule import Schedule

NO_BOUND = Bound(0, "none")
UNLIMITED = 2**62


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, at a checkpoint. A method that has a schedule by then catches it."""


class Outcome(NamedTuple):
    """What a method hands back. Any bound that it proved is in its `Budget`."""

    schedule: Schedule | None
    iterations: int = 0


@dataclass
class Budget:
    """A method is a function from an instance and a budget to an `Outcome`."""

    instance: Instance
    time_limit: float = math.inf
    iterations: int = UNLIMITED
    seed: int = 1
    threads: int = 1
    on_progress: Callable[[Progress], object] | None = None
    options: dict[str, Any] = field(default_factory=dict)  # as the result will report them
    bound: Bound = NO_BOUND
    best: int | None = None
    interrupted: bool = False
    history: list[Progress] = field(default_factory=list)
    compiling_allowance: float = 0.3
    _origin: float = field(default_factory=time.perf_counter)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._origin

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.time_limit - self.elapsed)

    @property
    def is_closed(self) -> bool:
        """Whether the best schedule is proven optimal."""
        return self.best is not None and self.best <= self.bound.ticks

    def checkpoint(self) -> None:
        if self.interrupted:
            raise Interrupted

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stops the clock, for imports and compilation."""
        elapsed = self.elapsed
        try:
            yield
        finally:
            self._origin = time.perf_counter() - elapsed

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """For code that each new shape of line needs. Past an allowance, the clock runs."""
        before = self.elapsed
        yield
        excused = min(self.elapsed - before, self.compiling_allowance)
        self.compiling_allowance -= excused
        self._origin += excused

    def found(self, makespan: int) -> None:
        """Notes a schedule's makespan, in ticks."""
        if self.best is None or makespan < self.best:
            self.best = int(makespan)
            self._record()

    def proved(self, bound: Bound) -> None:
        if bound.ticks > self.bound.ticks or self.bound is NO_BOUND:
            self.bound = Bound(int(bound.ticks), bound.source)
            if self.history:
                self._record()

    def forget_bound(self, source: str) -> None:
        """For a method that must report only what it proves itself."""
        self.bound = Bound(0, source)

    def _record(self) -> None:
        makespan = None if self.best is None else self.instance._time(self.best)
        point = Progress(round(self.elapsed, 4), makespan, self.instance._time(self.bound.ticks))
        self.history.append(point)
        if self.on_progress:
            self.on_progress(point)


def paper_seconds(instance: Instance, cpu: float = 10) -> float:
    """The paper's time limit: J·S·CPU milliseconds."""
    return instance.num_jobs * instance.num_stages * cpu / 1000
