"""The paper's decoder, which hands out machines in one job order at every stage (Section 4.1).

Machines of a stage are alike, so the makespan needs only their free times, kept sorted. Keeping
them so takes nothing but min and max, which every lane can do for its own candidate.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bhfsp.heuristics.decoders.batch import Batch
from bhfsp.heuristics.decoders.decoder import Decoder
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
    one_of_three,
    run_to_the_end,
)
from bhfsp.solving import Budget

_MACHINE_BITS = 10  # a machine's number fits below its free time in one integer
_MACHINE_MASK = (1 << _MACHINE_BITS) - 1


@dataclass(frozen=True)
class InOrder(Decoder):
    """A state is each stage's sorted free times, and then the bottleneck's work so far."""

    keeps_order = True

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        return problem.is_plain and problem.usable_machines.max() > 1

    @staticmethod
    def scalar(problem: Problem) -> tuple[Any, Any]:
        return _makespan, shop_of(problem)

    @staticmethod
    def timetable(
        budget: Budget, problem: Problem, sequence: Array, mirrored: bool, bias: Array | None = None
    ) -> Timetable:
        """The mirror only hands out the machines, as its times would make jobs wait before they
        work. The times are the earliest that keep each machine's order."""
        step, seen = -1 if mirrored else 1, problem.seen_from(mirrored)
        machine, start = np.empty((2, *problem.times.shape), np.int64)
        run_to_the_end(budget, _assign_machines, shop_of(seen), +sequence, machine)
        machine = np.ascontiguousarray(machine[:, ::step])
        run_to_the_end(
            budget, _earliest_starts, shop_of(problem), +sequence[::step], machine, start
        )
        return Timetable.from_starts(problem, machine, start)

    def empty_times(self) -> list[int]:
        return [0] * (sum(self.machines) + 1)

    def step(self, state: list[Value], times: list[Value]) -> list[Value]:
        """The state after one more job, which has the given time at each stage."""
        free, after = self.by_stage(state), []
        start = free[0][0]
        for stage, time in enumerate(times):
            departure = capped_sum(start, time)
            following = free[stage + 1] if stage + 1 < len(free) else []
            if following:
                departure = maximum(departure, following[0])
            # Departures to a single machine come in rising order, so they need no sorting.
            waiting = free[stage][1:]
            after += [*waiting, departure] if len(following) == 1 else sorted_in(waiting, departure)
            start = departure
        return [*after, state[-1] + times[self.bottleneck]]

    def trace(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        sequence: Memory,
        count: Value,
        trail: Memory,
    ) -> None:
        """Decodes `count` jobs, stores the state after each, and gives the makespan."""
        state = Variables(self.read_state(head))
        with f.loop(0, count) as position:
            state.set(self.step(state.get(), self.times_of(table, sequence[position])))
            self.write_state(trail, position, state.get())
        f.give(state.get()[-2])

    def price(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        sequence: Memory,
        begin: Value,
        length: Value,
        batch: Memory,
        allowed_waste: Value,
        makespans: Memory,
    ) -> None:
        """Decodes a batch of moves from `head`, the state after sequence[:begin].

        Gives 0, and no makespans, as soon as every lane has wasted more than is allowed.
        """
        moves, state = self.begin_batch(head, sequence, length, batch)
        with f.loop(begin, length) as position:
            self.step_batch(f, state, table, moves, position)
            with f.when((self._waste(state.get()) > allowed_waste).all()):
                f.give(0)
        makespans[0] = state.get()[-2]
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
        """Appends a job in each lane, and scores it by a weighted sum of the free times."""
        entering = jobs.of(16).load(0, self.lanes).resized(self.bits)
        *free, _ = self.step(self.read_state(head, self.lanes), self.times_of(table, entering))
        first, *others = (self.weighted(time, weights[i]) for i, time in enumerate(free))
        scores[0] = sum(others, first)
        f.give(0)

    def begin_batch(
        self, head: Memory, sequence: Memory, length: Value, batch: Memory
    ) -> tuple[Batch, Variables]:
        return Batch(self, batch, sequence, length), Variables(self.read_state(head, self.lanes))

    def step_batch(
        self, f: Function, state: Variables, table: Memory, moves: Batch, position: Value
    ) -> None:
        entering = moves.job_at(position)
        if self.lookup.permutes == 1 or 0 < self.lookup.shuffles <= 4:
            state.set(self.step(state.get(), self.times_of(table, entering)))
            return
        # Most often the lanes hold only three different jobs, and blending beats a slow lookup.
        usual = moves.usual_jobs(position)
        first, second, third = (entering.equals(job) for job in usual)
        with f.either((first | second | third).all()) as (then, otherwise):
            with then:
                rows = [self.job_row(table, job) for job in usual]
                times = one_of_three(rows, len(self.machines), self.time_bytes, first, second)
                state.set(self.step(state.get(), times))
            with otherwise:
                state.set(self.step(state.get(), self.times_of(table, entering)))

    def times_of(self, table: Memory, job: Value) -> list[Value]:
        stages = range(len(self.machines))
        if job.lanes:
            return [self.lookup.read(table, stage, job) for stage in stages]
        return [self.job_row(table, job)[stage] for stage in stages]

    def _waste(self, state: list[Value]) -> Value:
        """The bottleneck's idle and blocked time. If it wraps around, it errs low: no harm."""
        first, *others = self.by_stage(state)[self.bottleneck]
        return sum(others, first) - state[-1]


def sorted_in(ascending: list[Value], value: Value) -> list[Value]:
    result = []
    for other in ascending:
        result.append(minimum(other, value))
        value = maximum(other, value)
    return [*result, value]


@entry("the paper's decoder")
def _makespan(shop: Shop, sequence: Array, length: int) -> int:
    times, first, free = shop
    stages, makespan = times.shape[1], 0
    free[:] = 0
    for job in sequence[:length]:
        ready = free[0] + times[job, 0]
        for stage in range(1, stages):
            start = max(ready, free[first[stage]])
            _replace_least(free, first[stage - 1], first[stage], start)
            ready = start + times[job, stage]
        _replace_least(free, first[stages - 1], first[stages], ready)
        makespan = max(makespan, ready)
    return makespan


@entry("the choice of machines")
def _assign_machines(shop: Shop, sequence: Array, machine: Array) -> None:
    """Each job takes the machine that is free first, and the lowest number on a tie."""
    times, first, free = shop
    stages = times.shape[1]
    for stage in range(stages):
        for index in range(first[stage], first[stage + 1]):
            free[index] = index - first[stage]
    for job in sequence:
        start = free[0] >> _MACHINE_BITS
        for stage in range(stages):
            machine[job, stage] = free[first[stage]] & _MACHINE_MASK
            start += times[job, stage]
            if stage + 1 < stages:
                start = max(start, free[first[stage + 1]] >> _MACHINE_BITS)
            queued = start << _MACHINE_BITS | machine[job, stage]
            _replace_least(free, first[stage], first[stage + 1], queued)


@entry("the timing of a schedule")
def _earliest_starts(shop: Shop, sequence: Array, machine: Array, start: Array) -> None:
    """The earliest times at which the jobs can use the given machines in sequence order."""
    times, first, free = shop
    free[:] = 0
    for job in sequence:
        ready = held = 0
        for stage in range(times.shape[1]):
            taken = first[stage] + machine[job, stage]
            start[job, stage] = max(ready, free[taken])
            if stage:
                free[held] = start[job, stage]
            ready, held = start[job, stage] + times[job, stage], taken
        free[held] = ready


@inline
def _replace_least(queue: Array, begin: int, end: int, value: int) -> None:
    """Replaces the least of queue[begin:end], which stands first, and keeps that true."""
    if end - begin <= 8:  # sorted, without a branch to mispredict
        for index in range(begin, end - 1):
            queue[index] = min(value, queue[index + 1])
            value = max(value, queue[index + 1])
        queue[end - 1] = value
        return
    parent, child = begin, begin + 1  # a binary heap
    while child < end:
        if child + 1 < end and queue[child + 1] < queue[child]:
            child += 1
        if value <= queue[child]:
            break
        queue[parent] = queue[child]
        parent, child = child, 2 * child - begin + 1
    queue[parent] = value
