"""What a method may spend, and the one clock that measures it."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from bhfsp.instances import Instance, Problem

UNLIMITED = 2**62


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, at a checkpoint. A method that has a schedule by then catches it."""


@dataclass
class Budget:
    time_limit: float = math.inf
    iterations: int = UNLIMITED
    threads: int = 1
    compiling_allowance: float = 0.3  # seconds that `compiling` still keeps off the clock
    interrupted: bool = False
    _origin: float = field(default_factory=time.perf_counter)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._origin

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.time_limit - self.elapsed)

    @property
    def counts_work(self) -> bool:
        """Under a budget of iterations no decision may depend on time, so that runs repeat."""
        return self.iterations < UNLIMITED

    def effort(self, work: float, threads: int = 1) -> float:
        """How far a method has come: by its own count of `work`, or else in thread-seconds."""
        return work if self.counts_work else self.elapsed * threads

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


def paper_seconds(size: Instance | Problem, cpu: float = 10) -> float:
    """The paper's time limit: J·S·CPU milliseconds."""
    return size.num_jobs * size.num_stages * cpu / 1000
