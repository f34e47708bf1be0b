"""What every decoder is. A new one is a file like `in_order.py`, and an entry in `views.py`."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar, Self

import numpy as np

from bhfsp.heuristics.decoders.shop import bottleneck_of
from bhfsp.instances import Array, Problem, Timetable
from bhfsp.jit import Lookup, Memory, Value, aligned_rows
from bhfsp.solving import Budget


@dataclass(frozen=True)
class Decoder:
    """A way to turn a job sequence into a timetable, fitted to one shape of line.

    It comes as scalar kernels, which take any line, and as vector code: the methods that take a
    `Function` are traced, and their code depends on these fields alone. `trace` and `price` are
    needed, and `expand` for beam search.

    Vector code reads a table with a row of times for each stage. Behind the real jobs, a row has
    `nobody`, who takes no time, and `filler`, an average job. As many rows of biases follow, and
    then the times once more, job by job. A state is an array of `state_size` values. Times
    saturate: `largest` stands for every time that a lane cannot hold.
    """

    machines: tuple[int, ...]
    jobs: int
    bits: int  # of a lane
    time_bytes: int  # that the largest entry of the table takes
    bottleneck: int

    keeps_order: ClassVar[bool] = False  # all stages see the jobs in sequence order
    has_biases: ClassVar[bool] = False  # a solution also has a bias for each job and stage
    has_tails: ClassVar[bool] = False  # `price_span` and `sweep` price moves from both ends

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        """Whether the search should try it."""
        raise NotImplementedError

    @classmethod
    def fitted(cls, problem: Problem, horizon: int, largest_bias: int = 0) -> Self:
        """With the narrowest lanes that hold every time up to `horizon`."""
        time_bytes = -(-max(int(problem.times.max()), largest_bias, 1).bit_length() // 8)
        bottleneck = bottleneck_of(problem).stage if cls.keeps_order and not cls.has_tails else 0
        machines = tuple(problem.usable_machines.tolist())
        return cls(machines, problem.num_jobs, lane_bits(horizon), time_bytes, bottleneck)

    @staticmethod
    def scalar(problem: Problem) -> tuple[Any, Any]:
        """A kernel `(shop, sequence, length)` that gives a makespan, and its first argument."""
        raise NotImplementedError

    @staticmethod
    def timetable(
        budget: Budget, problem: Problem, sequence: Array, mirrored: bool, bias: Array | None = None
    ) -> Timetable:
        """The problem's timetable for a sequence that enters it, or that enters its mirror."""
        raise NotImplementedError

    def empty_state(self) -> list[int]:
        raise NotImplementedError

    @property
    def nobody(self) -> int:
        return self.jobs

    @property
    def filler(self) -> int:
        return self.jobs + 1

    @property
    def lanes(self) -> int:
        return self.lookup.lanes

    @property
    def largest(self) -> int:
        return 2**self.bits - 1

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self.filler + 1, self.bits, self.time_bytes)

    @property
    def state_size(self) -> int:
        return len(self.empty_state())

    def lay_out(self, problem: Problem) -> Array:
        """The table, as rows of bytes, with a spare one for loads that overshoot."""
        stages = len(self.machines)
        table = aligned_rows(3 * stages + 1, self.lookup.row_bytes)
        nobody, filler = np.zeros(stages, np.int64), problem.times.sum(axis=0) // self.jobs
        times = np.vstack([problem.times, nobody, filler])
        self.lookup.fill(table[:stages], times.T)
        table[2 * stages :].ravel().view(f"u{self.bits // 8}")[: times.size] = times.ravel()
        return table

    def job_row(self, table: Memory, job: Value) -> Memory:
        stages = len(self.machines)
        behind = table.of(8) + 2 * stages * self.lookup.row_bytes
        return behind.of(self.bits) + job.resized(64) * stages

    def read_state(self, states: Memory, lanes: int = 0) -> list[Value]:
        values = [states.of(self.bits)[index] for index in range(self.state_size)]
        return [value.spread(lanes) for value in values] if lanes else values

    def write_state(self, states: Memory, row: Value, state: list[Value]) -> None:
        memory = states.of(self.bits) + row * self.state_size
        for index, value in enumerate(state):
            memory[index] = value

    def by_stage(self, values: list[Value]) -> list[list[Value]]:
        remaining = iter(values)
        return [list(islice(remaining, count)) for count in self.machines]

    def weighted(self, time: Value, weight: Value) -> Value:
        """A time, widened so that a sum of them with weights that add up to 2¹³ cannot overflow."""
        return time.resized(min(2 * self.bits, 64)) * weight


def lane_bits(horizon: int) -> int:
    return next(bits for bits in (16, 32, 64) if horizon < 2**bits)
