"""The decoder that lets jobs overtake.

Each stage is a pool that is always full, at first of `nobody`. A step goes from the last stage to
the first: each pool releases its first job, and takes in the one that the pool before it will
release. So the sequence fixes only the order of entry. At the end, the pools drain.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import Any, ClassVar, NamedTuple

import numpy as np

from bhfsp.heuristics.decoders.batch import Batch
from bhfsp.heuristics.decoders.decoder import RELEASE, Decoder
from bhfsp.heuristics.decoders.earliest import without_waits
from bhfsp.heuristics.decoders.in_order import sorted_in
from bhfsp.heuristics.decoders.scores import Dates, cost_of, dates_of, final_score
from bhfsp.heuristics.decoders.shop import Shop, shop_of
from bhfsp.instances import Array, Problem, Timetable
from bhfsp.jit import (
    Function,
    Memory,
    Value,
    Variables,
    capped_sum,
    entry,
    inline,
    maximum,
    minimum,
    run_to_the_end,
    where,
)
from bhfsp.solving import Budget

FILLERS = 3  # average jobs that follow a candidate in `expand`, as real ones will
_KEY, _ARRIVAL, _JOB, _MACHINE = range(4)  # of a job in a scalar pool, which is a heap
_NEVER = 2**62


class Pools:
    def __init__(
        self,
        f: Function,
        decoder: "Overtaking",
        table: Memory,
        state: list[Value],
        moves: Batch | None = None,
    ) -> None:
        self.f, self.decoder, self.table, self.moves = f, decoder, table, moves
        self.keys = [Variables(keys) for keys in decoder.by_stage(state)]
        self.jobs = [Variables(jobs) for jobs in decoder.by_stage(state[sum(decoder.machines) :])]
        rest = iter(state[2 * sum(decoder.machines) :])
        self.free = {
            s: Variables([*islice(rest, decoder.machines[s])]) for s in decoder.loose_stages
        }
        self.costs = [Variables([cost]) for cost in rest]
        self.freed = Variables(state[:1])  # when the machine that was last given up fell free
        self.start = Variables(state[:1])  # when the job that last moved on started

    def state(self) -> list[Value]:
        parts = *self.keys, *self.jobs, *self.free.values(), *self.costs
        return [value for part in parts for value in part.get()]

    def makespan(self) -> Value:
        """Once the line has drained."""
        return self.freed.get()[0]

    def cost(self) -> list[Value]:
        return [cost.get()[0] for cost in self.costs]

    def run(
        self,
        begin: Value | int,
        end: Value,
        job_at: Callable[[Value], Value],
        on_free: Callable[[Value, Value], None],
        highest_score: Value | None = None,
    ) -> None:
        """Lets jobs enter, and then drains the line. Each step of that frees a machine for good."""
        with self.f.loop(begin, end + sum(self.decoder.machines)) as position:
            draining = position >= end
            drained = maximum(position, end) - end
            job = where(~draining, job_at(position), self.decoder.nobody)
            self.step(job.resized(self.decoder.bits), draining, drained)
            with self.f.when(draining):
                on_free(drained, self.freed.get()[0])
            if highest_score is not None:
                self.decoder.give_up_if_dear(self.f, self.cost(), highest_score)

    def step(self, job: Value, draining: Value | None = None, drained: Value | None = None) -> None:
        self.start.set(self.keys[-1].get()[:1])
        for stage, machines_so_far in reversed(list(enumerate(accumulate(self.decoder.machines)))):
            if drained is None or draining is None:
                self._refill(stage, job, job.like(0))
                continue
            with self.f.when(drained < machines_so_far):
                self._refill(stage, job, where(draining, job.like(self.decoder.largest), 0))

    def _refill(self, stage: int, job: Value, ready: Value) -> None:
        """Replaces the job that has just left a stage. `job` is the one before the first stage."""
        decoder = self.decoder
        if stage:
            job, ready = self.jobs[stage - 1].get()[0], self.first_completion(stage - 1)
        elif decoder.has_release:
            ready = maximum(ready, decoder.date(self.f, self.table, RELEASE, job))
        if stage + 1 not in decoder.unlimited:
            self.freed.set(self.start.get())
        else:
            self.freed.set(self.free.get(stage, self.keys[stage]).get()[:1])
        self.start.set([start := maximum(ready, self.freed.get()[0])])
        key = capped_sum(start, decoder.lookup.read(self.table, stage, job))
        if stage in self.free:
            self.free[stage].set(sorted_in(self.free[stage].get()[1:], key))
        for cost in self.costs if stage + 1 == len(decoder.machines) else ():
            cost.set([decoder.charge(self.f, self.table, cost.get()[0], job, key)])
        self.replace_first(stage, job, capped_sum(key, self.bias(stage, job)))

    def replace_first(
        self, stage: int, job: Value, key: Value, unless: Value | None = None
    ) -> None:
        if unless is not None:
            job = where(unless, self.jobs[stage].get()[0], job)
            key = where(unless, self.keys[stage].get()[0], key)
        keys, jobs, own_key = [], [], key
        for other_key, other in zip(
            self.keys[stage].get()[1:], self.jobs[stage].get()[1:], strict=True
        ):
            earlier = own_key < other_key  # so on a tie, the job that came first goes first
            earlier = earlier if unless is None else earlier | unless
            keys.append(minimum(key, other_key))
            jobs.append(where(earlier, job, other))
            key, job = maximum(key, other_key), where(earlier, other, job)
        self.keys[stage].set([*keys, key])
        self.jobs[stage].set([*jobs, job])

    def first_completion(self, stage: int) -> Value:
        return self.keys[stage].get()[0] - self.bias(stage, self.jobs[stage].get()[0])

    def bias(self, stage: int, job: Value) -> Value | int:
        if not self.decoder.bias_choices(1)[stage]:
            return 0
        return self.decoder.bias(self.f, self.table, stage, job, self.moves)


@dataclass(frozen=True)
class Overtaking(Decoder):
    """A state is each pool's sorted keys, and then the jobs that they belong to.

    A job's key is its completion. On a tie, the job that came first goes first.
    """

    pools: ClassVar[type[Pools]] = Pools

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        is_known = {*problem.features.names} <= {"unlimited buffers", "release dates"}
        return is_known and problem.usable_machines.max() > 1

    @staticmethod
    def kernels(problem: Problem) -> tuple[Any, Any, Any]:
        """For a score and for a timetable, and their first argument."""
        return _score, _decode, _line_of(problem)

    @classmethod
    def scalar(cls, problem: Problem) -> tuple[Any, Any]:
        return cls.kernels(problem)[::2]

    @classmethod
    def timetable(
        cls,
        budget: Budget,
        problem: Problem,
        sequence: Array,
        mirrored: bool,
        bias: Array | None = None,
    ) -> Timetable:
        seen = problem.seen_from(mirrored)
        machine, start = np.zeros((2, *problem.times.shape), np.int64)
        bias = machine[:0] if bias is None else bias
        run_to_the_end(budget, *cls.kernels(seen)[1:], +sequence, bias, machine, start)
        timetable = Timetable.from_starts(seen, machine, start)
        return without_waits(budget, problem, timetable.mirrored(seen)) if mirrored else timetable

    def empty_times(self) -> list[int]:
        loose = sum(self.machines[stage] for stage in self.loose_stages)
        return [0] * sum(self.machines) + [self.nobody] * sum(self.machines) + [0] * loose

    @property
    def loose_stages(self) -> list[int]:
        """Where a job that is held back waits in a buffer. A state also has their free times."""
        return [stage - 1 for stage in self.unlimited if self.bias_choices(1)[stage - 1]]

    def trace(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        sequence: Memory,
        count: Value,
        trail: Memory,
    ) -> None:
        """Lets `count` jobs enter, and stores the state after each."""
        pools = self.pools(f, self, table, self.read_state(head))
        with f.loop(0, count) as position:
            pools.step(sequence[position].resized(self.bits))
            self.write_state(trail, position, pools.state())
        f.give(0)

    def price(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        sequence: Memory,
        begin: Value,
        length: Value,
        batch: Memory,
        highest_score: Value,
        makespans: Memory,
    ) -> None:
        """Decodes a batch of moves from `head`, the state after sequence[:begin]."""
        moves = Batch(self, batch, sequence, length)
        pools = self.pools(f, self, table, self.read_state(head, self.lanes), moves)
        pools.run(begin, length, moves.job_at, lambda *_: None, highest_score)
        makespans[0] = self.score(pools.makespan(), pools.cost())
        f.give(1)

    def expand(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        jobs: Memory,
        weights: Memory,
        scores: Memory,
    ) -> None:
        """Appends a job in each lane, and scores it by when the machines would fall free."""
        candidates = jobs.of(16).load(0, self.lanes).resized(self.bits)
        pools = self.pools(f, self, table, self.read_state(head, self.lanes))
        score = Variables([self.weighted(candidates, f.constant(0))])

        def add(machine: Value, free: Value) -> None:
            score.set([score.get()[0] + self.weighted(free, weights[machine])])

        pools.run(
            0, f.constant(1 + FILLERS), lambda at: where(at.equals(0), candidates, self.filler), add
        )
        self.give_scores(f, scores, score.get()[0], pools.cost())


class BiasedOvertaking(Overtaking):
    """A job's key is its completion plus a bias that holds it back, which reaches more orders."""

    has_biases = True

    def bias_choices(self, largest: int) -> Array:
        return np.array([*(largest * (count > 1) for count in self.machines[:-1]), 0])


class _Line(NamedTuple):
    shop: Shop
    dates: Dates
    is_unlimited: Array  # the buffer behind each stage
    free: Array  # of each machine before such a buffer


def _line_of(problem: Problem) -> _Line:
    is_unlimited = np.isin(np.arange(problem.num_stages) + 1, [*problem.features.unlimited])
    return _Line(shop_of(problem, 4), dates_of(problem), is_unlimited, shop_of(problem).room)


@entry("the overtaking decoder")
def _score(line: _Line, sequence: Array, length: int) -> int:
    nothing = line.shop.times[:0]
    return _decode(line, sequence[:length], nothing, nothing, nothing)


@entry("the overtaking decoder")
def _decode(line: _Line, sequence: Array, bias: Array, machine: Array, start: Array) -> int:
    """The score. Each of the job × stage matrices may be empty, and is then left out."""
    (times, first, pools), dates = line.shop, line.dates
    stages, jobs, makespan, cost = times.shape[1], len(sequence), 0, 0
    for stage in range(stages):
        for slot in range(first[stage], first[stage + 1]):
            _set(pools, slot, 0, slot - len(pools), -1, slot - first[stage])
    line.free[:] = 0
    low = high = 0  # the stages from low to high have real jobs to move in this step
    for step in range(jobs + len(pools)):
        low += step - jobs >= first[low + 1]
        high += high + 1 < stages and step >= first[high + 1]
        free = pools[first[high], _KEY] if high == stages - 1 else 0
        makespan = max(makespan, free)
        for stage in range(high, low - 1, -1):
            if step - jobs >= first[stage]:
                job, key = -1, _NEVER
            else:
                job = pools[first[stage - 1], _JOB] if stage else sequence[step]
                taken = first[stage] + pools[first[stage], _MACHINE]
                if line.is_unlimited[stage]:
                    taken = (
                        _free_first(line.free, first[stage], first[stage + 1])
                        if len(bias)
                        else taken
                    )
                    free = line.free[taken]
                if stage:
                    free = max(free, _first_completion(pools[first[stage - 1]], bias, stage - 1))
                else:
                    free = max(free, dates.release[job])
                key = free + times[job, stage] + (bias[job, stage] if len(bias) else 0)
                line.free[taken] = free + times[job, stage]
                cost += cost_of(dates, job, key) if stage == stages - 1 else 0
                if len(start):
                    machine[job, stage], start[job, stage] = taken - first[stage], free
            _replace_first(pools[first[stage] : first[stage + 1]], key, step, job)
    return final_score(dates, cost, makespan)


@inline
def _free_first(free: Array, begin: int, end: int) -> int:
    best = begin
    for machine in range(begin + 1, end):
        best = machine if free[machine] < free[best] else best
    return best


@inline
def _first_completion(slot: Array, bias: Array, stage: int) -> int:
    return slot[_KEY] - (bias[slot[_JOB], stage] if len(bias) and slot[_JOB] >= 0 else 0)


@inline
def _replace_first(heap: Array, key: int, arrival: int, job: int) -> None:
    """The newcomer takes over the machine of the heap's first job."""
    machine, parent, child = heap[0, _MACHINE], 0, 1
    while child < len(heap):
        if child + 1 < len(heap) and _rank(heap, child + 1) < _rank(heap, child):
            child += 1
        if key < heap[child, _KEY]:
            break
        _set(heap, parent, heap[child, 0], heap[child, 1], heap[child, 2], heap[child, 3])
        parent, child = child, 2 * child + 1
    _set(heap, parent, key, arrival, job, machine)


@inline
def _rank(heap: Array, slot: int) -> tuple[int, int]:
    return heap[slot, _KEY], heap[slot, _ARRIVAL]


@inline
def _set(heap: Array, slot: int, key: int, arrival: int, job: int, machine: int) -> None:
    heap[slot, _KEY], heap[slot, _ARRIVAL] = key, arrival
    heap[slot, _JOB], heap[slot, _MACHINE] = job, machine
