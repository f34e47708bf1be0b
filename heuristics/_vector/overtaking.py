"""The decoder that lets jobs overtake.

Each stage is a pool that is always full, at first of `nobody`. A step goes from the last stage to
the first: each pool releases its first job, and takes in the one that the pool before it will
release. So the sequence fixes only the order of entry. At the end, the pools drain.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

from bhfsp._jit.tracing import (
    Function,
    Memory,
    Value,
    Variables,
    capped_sum,
    maximum,
    minimum,
    where,
)
from bhfsp.heuristics._vector.batch import Batch
from bhfsp.heuristics._vector.shape import Shape

FILLERS = 3  # average jobs that follow a candidate in `expand`, as real ones will


@dataclass(frozen=True)
class Overtaking(Shape):
    """A state is each pool's sorted keys, and then the jobs that they belong to.

    A job's key is its completion plus, if `biased`, a bias that holds it back. The biases are a
    second block of rows in the table.
    """

    biased: bool

    def empty_state(self) -> list[int]:
        return [0] * sum(self.machines) + [self.nobody] * sum(self.machines)

    def trace(
        self,
        f: Function,
        table: Memory,
        start: Memory,
        sequence: Memory,
        count: Value,
        trail: Memory,
    ) -> None:
        """Lets `count` jobs enter, and stores the state after each."""
        pools = _Pools(f, self, table, self.read_state(start))
        with f.loop(0, count) as position:
            pools.step(sequence[position].resized(self.bits))
            self.write_state(trail, position, pools.state())
        f.give(0)

    def price(
        self,
        f: Function,
        table: Memory,
        start: Memory,
        sequence: Memory,
        begin: Value,
        length: Value,
        batch: Memory,
        _allowed_waste: Value,
        makespans: Memory,
    ) -> None:
        """Decodes a batch of moves from `start`, the state after sequence[:begin]."""
        moves = Batch(self, batch, sequence, length)
        pools = _Pools(f, self, table, self.read_state(start, self.lanes), moves)
        pools.run(begin, length, moves.job_at, lambda *_: None)
        makespans[0] = pools.freed.get()[0]
        f.give(1)

    def expand(
        self,
        f: Function,
        table: Memory,
        start: Memory,
        jobs: Memory,
        weights: Memory,
        scores: Memory,
    ) -> None:
        """Appends a job in each lane, and scores it by when the machines would fall free."""
        candidates = jobs.of(16).load(0, self.lanes).resized(self.bits)
        pools = _Pools(f, self, table, self.read_state(start, self.lanes))
        score = Variables([self.weighted(candidates, f.constant(0))])

        def add(machine: Value, free: Value) -> None:
            score.set([score.get()[0] + self.weighted(free, weights[machine])])

        pools.run(
            0, f.constant(1 + FILLERS), lambda at: where(at.equals(0), candidates, self.filler), add
        )
        scores[0] = score.get()[0]
        f.give(0)


class _Pools:
    def __init__(
        self,
        f: Function,
        shape: Overtaking,
        table: Memory,
        state: list[Value],
        moves: Batch | None = None,
    ) -> None:
        self.f, self.shape, self.table, self.moves = f, shape, table, moves
        self.keys = [Variables(keys) for keys in shape.by_stage(state)]
        self.jobs = [Variables(jobs) for jobs in shape.by_stage(state[sum(shape.machines) :])]
        self.freed = Variables(state[:1])  # when the machine that was last given up fell free
        self.start = Variables(state[:1])  # when the job that last moved on started

    def state(self) -> list[Value]:
        return [value for pool in self.keys + self.jobs for value in pool.get()]

    def run(
        self,
        begin: Value | int,
        end: Value,
        job_at: Callable[[Value], Value],
        on_free: Callable[[Value, Value], None],
    ) -> None:
        """Lets jobs enter, and then drains the line. Each step of that frees a machine for good."""
        with self.f.loop(begin, end + sum(self.shape.machines)) as position:
            draining = position >= end
            drained = maximum(position, end) - end
            job = where(~draining, job_at(position), self.shape.nobody)
            self.step(job.resized(self.shape.bits), draining, drained)
            with self.f.when(draining):
                on_free(drained, self.freed.get()[0])

    def step(self, job: Value, draining: Value | None = None, drained: Value | None = None) -> None:
        self.start.set(self.keys[-1].get()[:1])
        for stage, machines_so_far in reversed(list(enumerate(accumulate(self.shape.machines)))):
            if drained is None or draining is None:
                self._refill(stage, job, job.like(0))
                continue
            with self.f.when(drained < machines_so_far):
                self._refill(stage, job, where(draining, job.like(self.shape.largest), 0))

    def _refill(self, stage: int, job: Value, ready: Value) -> None:
        """Replaces the job that has just left a stage. `job` is the one before the first stage."""
        if stage:
            job = self.jobs[stage - 1].get()[0]
            ready = self.keys[stage - 1].get()[0] - self._bias(stage - 1, job)
        self.freed.set(self.start.get())
        self.start.set([start := maximum(ready, self.start.get()[0])])
        key = capped_sum(start, self.shape.table.read(self.table, stage, job))
        key = capped_sum(key, self._bias(stage, job))
        keys, jobs, own_key = [], [], key
        for other_key, other in zip(
            self.keys[stage].get()[1:], self.jobs[stage].get()[1:], strict=True
        ):
            earlier = own_key < other_key  # so on a tie, the job that came first goes first
            keys.append(minimum(key, other_key))
            jobs.append(where(earlier, job, other))
            key, job = maximum(key, other_key), where(earlier, other, job)
        self.keys[stage].set([*keys, key])
        self.jobs[stage].set([*jobs, job])

    def _bias(self, stage: int, job: Value) -> Value | int:
        shape, moves = self.shape, self.moves
        if not shape.biased or shape.machines[stage] == 1 or stage == len(shape.machines) - 1:
            return 0
        bias = shape.table.read(self.table, len(shape.machines) + stage, job)
        if moves is None:
            return bias
        return where(moves.bias_stage.equals(stage) & job.equals(moves.moved), moves.bias, bias)
