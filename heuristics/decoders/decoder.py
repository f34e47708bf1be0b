"""What every decoder is. A new one is a file like `in_order.py`, and an entry in `views.py`."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar, Self

import numpy as np

from bhfsp.heuristics.decoders.scores import WORST, Scoring, dates_of
from bhfsp.heuristics.decoders.shop import bottleneck_of
from bhfsp.instances import Array, Problem, Timetable
from bhfsp.jit import Function, Lookup, Memory, Value, aligned_rows, maximum, where
from bhfsp.solving import Budget

MAX_LANES = 32
RELEASE, DUE, WEIGHT = range(3)


@dataclass(frozen=True)
class Decoder:
    """A way to turn a job sequence into a timetable, fitted to one shape of line.

    It comes as scalar kernels, which take any line, and as vector code: the methods that take a
    `Function` are traced, and their code depends on these fields alone. `trace` and `price` are
    needed, and `expand` for beam search.

    Vector code reads a table with a row for each of the jobs' `columns`. Behind the real jobs, a
    row has `nobody`, who takes no time, and `filler`, an average job. Then come a row of biases a
    stage, three of dates, and the columns once more, job by job. A state is an array of
    `state_size` values. Times saturate: `largest` stands for every time that a lane cannot hold.
    """

    machines: tuple[int, ...]
    jobs: int
    bits: int  # of a lane
    time_bytes: int  # that the largest entry of the table takes
    bottleneck: int
    unlimited: tuple[int, ...] = ()  # the stages with such a buffer in front
    has_release: bool = False
    cost_bits: int = 0  # of the sum so far, which ends a state if the objective is one
    scoring: Scoring = field(default_factory=Scoring)
    overdue: int = field(default=0, repr=False)

    keeps_order: ClassVar[bool] = False  # all stages see the jobs in sequence order
    has_biases: ClassVar[bool] = False  # a solution also has a bias for each job and stage
    has_tails: ClassVar[bool] = False  # it prices moves from both ends, for its own annealing

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        """Whether the search should try it."""
        raise NotImplementedError

    @classmethod
    def fitted(cls, problem: Problem, horizon: int, largest_bias: int = 0) -> Self:
        """With the narrowest lanes that hold every time up to `horizon`."""
        columns = cls.columns(problem)  # for a negative entry, one value must be left over
        largest = max(int(columns.max() + (columns.min() < 0)), largest_bias, 1)
        dates, is_sum = dates_of(problem), problem.objective.is_sum
        bits = lane_bits(max(horizon, int(dates.weights.max(initial=0))))
        is_cheap = dates.overdue + (int(dates.weights.sum()) << bits) < 2**32
        return cls(
            tuple(problem.usable_machines.tolist()),
            problem.num_jobs,
            bits,
            -(-largest.bit_length() // 8),
            bottleneck_of(problem).stage if cls.keeps_order and not cls.has_tails else 0,
            tuple(sorted(problem.features.unlimited)),
            problem.features.release is not None,
            is_sum * (32 if is_cheap and bits <= 32 else 64),
            dates.scoring,
            dates.overdue,
        )

    @staticmethod
    def columns(problem: Problem) -> Array:
        """Job × column: what vector code looks up by job."""
        return problem.times

    @classmethod
    def scalar(cls, problem: Problem) -> tuple[Any, Any]:
        """A kernel `(shop, sequence, length)` that gives a score, and its first argument."""
        raise NotImplementedError

    @classmethod
    def timetable(
        cls,
        budget: Budget,
        problem: Problem,
        sequence: Array,
        mirrored: bool,
        bias: Array | None = None,
    ) -> Timetable:
        """The problem's timetable for a sequence that enters it, or that enters its mirror."""
        raise NotImplementedError

    def empty_times(self) -> list[int]:
        """The state before the first job, but for the cost."""
        raise NotImplementedError

    def bias_choices(self, largest: int) -> Array:
        """For each stage, the largest bias that makes sense; 0 where none has an effect."""
        return np.zeros(len(self.machines), np.int64)

    def empty_state(self) -> list[int]:
        words = range(0, self.cost_bits, self.bits)
        return self.empty_times() + [self.overdue >> bit & self.largest for bit in words]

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

    @property
    def width(self) -> int:
        """The number of columns, which is also the first row of biases."""
        return len(self.machines)

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self.filler + 1, self.bits, self.time_bytes)

    @cached_property
    def _date_lookup(self) -> Lookup:
        return Lookup(self.filler + 1, self.bits, self.bits // 8)

    @property
    def state_size(self) -> int:
        return len(self.empty_state())

    @property
    def table_rows(self) -> int:
        """With a spare one for loads that overshoot."""
        return 2 * self.width + len(self.machines) + 3 + 1

    def lay_out(self, problem: Problem, more_rows: int = 0) -> Array:
        """The table, as rows of bytes."""
        table = aligned_rows(self.table_rows + more_rows, self.lookup.row_bytes)
        columns, dates = self.columns(problem), self.width + len(self.machines)
        columns = np.vstack([columns, 0 * columns[0], columns.sum(axis=0) // self.jobs])
        columns &= 256**self.time_bytes - 1  # so −1 is the largest entry
        self.lookup.fill(table[: self.width], columns.T)
        for row, values in enumerate(dates_of(problem)[:3], dates):
            self._date_lookup.fill(
                table[row : row + 1], values.clip(max=min(self.largest, 2**62))[None]
            )
        table[dates + 3 :].ravel().view(f"u{self.bits // 8}")[: columns.size] = columns.ravel()
        return table

    def job_row(self, table: Memory, job: Value) -> Memory:
        behind = table.of(8) + (self.width + len(self.machines) + 3) * self.lookup.row_bytes
        return behind.of(self.bits) + job.resized(64) * self.width

    def bias(self, f: Function, table: Memory, stage: int, job: Value, moves: Any) -> Value:
        """`moves` is the `Batch`, if there is one, in which a lane may try another."""
        bias = self._read(f, self.lookup, table, self.width + stage, job)
        if moves is None:
            return bias
        is_tried = moves.bias_stage.equals(stage) & job.equals(moves.moved)
        return where(is_tried, moves.bias, bias)

    def _read(self, f: Function, lookup: Lookup, table: Memory, row: int, job: Value) -> Value:
        if lookup.is_quick or not self.keeps_order:
            return lookup.read(table, row, job)
        return f.lane_by_lane(lambda one: [lookup.read(table, row, one)], job)[0]

    def date(self, f: Function, table: Memory, row: int, job: Value) -> Value:
        """`RELEASE`, `DUE` or `WEIGHT`."""
        return self._read(f, self._date_lookup, table, self.width + len(self.machines) + row, job)

    def charge(
        self, f: Function, table: Memory, cost: Value, job: Value, completion: Value
    ) -> Value:
        """The cost with one more job."""
        due, weight = self.date(f, table, DUE, job), self.date(f, table, WEIGHT, job)
        return cost + cost.like(maximum(completion, due) - due) * weight

    def score(self, makespan: Value, cost: list[Value]) -> Value:
        """`cost` is what a state has behind its times."""
        if not cost:
            return makespan
        score = cost[0].resized(64) << self.scoring.shift | makespan >> self.scoring.coarse
        return where(makespan <= safe_makespan(self.bits), score, WORST)

    def give_scores(self, f: Function, scores: Memory, score: Value, cost: list[Value]) -> None:
        """Ends `expand`. Under a sum, the lanes' costs follow their scores."""
        for row, values in enumerate([score, *cost]):
            scores[row * MAX_LANES] = values
        f.give(0)

    def give_up_if_dear(self, f: Function, cost: list[Value], highest_score: Value) -> None:
        for so_far in cost:
            dearest = highest_score >> self.scoring.shift
            with f.when((dearest < 2**so_far.bits - 1) & (so_far > dearest).all()):
                f.give(0)

    def read_state(self, states: Memory, lanes: int = 0) -> list[Value]:
        memory, count = states.of(self.bits), len(self.empty_times())
        values = [memory[index] for index in range(count)]
        values += [(memory + count).of(self.cost_bits)[0]] if self.cost_bits else []
        return [value.spread(lanes) for value in values] if lanes else values

    def write_state(self, states: Memory, row: Value, state: list[Value]) -> None:
        memory = states.of(self.bits) + row * self.state_size
        for index, value in enumerate(state):
            (memory + index).of(value.bits)[0] = value

    def by_stage(self, values: list[Value]) -> list[list[Value]]:
        remaining = iter(values)
        return [list(islice(remaining, count)) for count in self.machines]

    def weighted(self, time: Value, weight: Value) -> Value:
        """A time, widened so that a sum of them with weights that add up to 2¹³ cannot overflow."""
        return time.resized(min(2 * self.bits, 64)) * weight


def lane_bits(horizon: int) -> int:
    return next(bits for bits in (16, 32, 64) if horizon < 2**bits)


def safe_makespan(bits: int) -> int:
    """On a real line, a decoder is exact up to this, if `roomy_horizon` chose its lanes."""
    return min(2**bits * 3 // 4, WORST - 1)


def roomy_horizon(problem: Problem, makespan: int, largest_bias: int = 0) -> int:
    """Above the makespan, it leaves room for what a decoder adds to a time to compare it."""
    features = problem.features
    longest = max(int(t.max()) for t in (problem.times, *features.machine_times.values()))
    setup = max((int(matrix.max()) for matrix in features.setups.values()), default=0)
    return max(makespan * 4 // 3 + 2, 16 * (longest + setup + largest_bias + 1))
