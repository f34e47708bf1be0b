"""The overtaking decoder for lines on which jobs skip stages.

A job that skips a stage leaves its pool as it is, and goes on in place of the job that the pool
would have released. So a step first finds who moves, down the line, and then when, back up it.
"""

from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from bhfsp.heuristics.decoders.decoder import RELEASE, Decoder
from bhfsp.heuristics.decoders.overtaking.pools import Pools
from bhfsp.heuristics.decoders.overtaking.scalar import completion_in
from bhfsp.heuristics.decoders.overtaking.vector import BiasedOvertaking, Overtaking
from bhfsp.heuristics.decoders.scores import Dates, cost_of, dates_of, final_score
from bhfsp.instances import FORBIDDEN_TIME, Array, Problem
from bhfsp.jit import Value, Variables, capped_sum, entry, inline, maximum, where

_KEY, _ARRIVAL, _JOB = range(3)  # of a slot, as `completion_in` takes it
_SLOT, _MOVER, _READY = range(3)
_NEVER = 2**62


class _SkippingPools(Pools):
    """Behind the pools, a state has the latest completion of a job that has left."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.latest = self.costs.pop(0)

    @staticmethod
    def loose_stages(decoder: Decoder) -> list[int]:
        return []

    def state(self) -> list[Value]:
        pools = self.keys + self.jobs + [self.latest] + self.costs
        return [value for pool in pools for value in pool.get()]

    def makespan(self) -> Value:
        return self.latest.get()[0]

    def step(self, job: Value, draining: Value | None = None, drained: Value | None = None) -> None:
        decoder, f, movers = self.decoder, self.f, []
        ready = job.like(0) if draining is None else where(draining, job.like(decoder.largest), 0)
        if decoder.has_release:
            ready = maximum(ready, decoder.date(f, self.table, RELEASE, job))
        for stage in range(len(decoder.machines)):
            time, done = decoder.lookup.read(self.table, stage, job), self.first_completion(stage)
            movers.append(
                (job, ready, time, done, skips := time.equals(256**decoder.time_bytes - 1))
            )
            job, ready = where(skips, job, self.jobs[stage].get()[0]), where(skips, ready, done)
        self.latest.set([maximum(self.makespan(), ready)])
        for cost in self.costs:
            cost.set([decoder.charge(f, self.table, cost.get()[0], job, ready)])
        onward = Variables([ready.like(0)])  # until when the released job holds its machine
        for stage, machines_so_far in reversed(list(enumerate(accumulate(decoder.machines)))):
            with f.when(f.constant(1, 1) if drained is None else drained < machines_so_far):
                job, ready, time, done, skips = movers[stage]
                self.freed.set([freed := maximum(done, onward.get()[0])])
                start = maximum(ready, freed)
                key = capped_sum(capped_sum(start, time), self.bias(stage, job))
                self.replace_first(stage, job, key, skips)
                held = start.like(0) if stage in decoder.unlimited else start
                onward.set([where(skips, onward.get()[0], held)])


@dataclass(frozen=True)
class Skipping(Overtaking):
    pools = _SkippingPools

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        features = problem.features
        is_known = not (features.machine_times or features.setups or features.downtime)
        return is_known and features.visits is not None

    @staticmethod
    def columns(problem: Problem) -> Array:
        return np.where(problem.visits, problem.times, FORBIDDEN_TIME)

    @staticmethod
    def kernels(problem: Problem) -> tuple[Any, Any, Any]:
        first, stages = np.cumsum([0, *problem.usable_machines]), np.arange(problem.num_stages)
        room = np.zeros((first[-1], 3), np.int64), np.zeros((len(stages), 3), np.int64)
        is_unlimited = np.isin(stages, [*problem.features.unlimited])
        return (
            _score,
            _decode,
            _Line(Skipping.columns(problem), first, is_unlimited, dates_of(problem), *room),
        )

    def empty_times(self) -> list[int]:
        return [*super().empty_times(), 0]


class BiasedSkipping(Skipping, BiasedOvertaking):
    pass


class _Line(NamedTuple):
    times: Array
    first: Array
    is_unlimited: Array  # the buffer in front of each stage
    dates: Dates
    slots: Array  # for each machine
    movers: Array  # for each stage: the slot that is refilled or −1, the job, and when it is ready


@entry("the overtaking decoder")
def _score(line: _Line, sequence: Array, length: int) -> int:
    nothing = line.times[:0]
    return _decode(line, sequence[:length], nothing, nothing, nothing)


@entry("the overtaking decoder")
def _decode(line: _Line, sequence: Array, bias: Array, machine: Array, start: Array) -> int:
    """The score. Each of the job × stage matrices may be empty, and is then left out."""
    slots, movers, makespan, cost = line.slots, line.movers, 0, 0
    for slot in range(len(slots)):
        slots[slot, _KEY], slots[slot, _ARRIVAL], slots[slot, _JOB] = 0, slot - len(slots), -1
    for step in range(len(sequence) + len(slots)):
        job = sequence[step] if step < len(sequence) else -1
        ready = line.dates.release[job] if job >= 0 else _NEVER
        for stage in range(len(movers)):
            slot = -1 if job >= 0 and line.times[job, stage] < 0 else _first_slot(line, stage)
            movers[stage, _SLOT], movers[stage, _MOVER], movers[stage, _READY] = slot, job, ready
            if slot >= 0:
                job, ready = slots[slot, _JOB], completion_in(slots[slot], bias, stage)
        if job >= 0:
            makespan, cost = max(makespan, ready), cost + cost_of(line.dates, job, ready)
        onward = 0
        for stage in range(len(movers) - 1, -1, -1):
            slot, job, ready = movers[stage, _SLOT], movers[stage, _MOVER], movers[stage, _READY]
            if slot >= 0:
                key = begins = max(ready, onward, completion_in(slots[slot], bias, stage))
                if job >= 0:
                    key += line.times[job, stage] + (bias[job, stage] if len(bias) else 0)
                    if len(start):
                        machine[job, stage], start[job, stage] = slot - line.first[stage], begins
                slots[slot, _KEY], slots[slot, _ARRIVAL], slots[slot, _JOB] = key, step, job
                onward = 0 if line.is_unlimited[stage] else begins
    return final_score(line.dates, cost, makespan)


@inline
def _first_slot(line: _Line, stage: int) -> int:
    slots, best = line.slots, line.first[stage]
    for slot in range(best + 1, line.first[stage + 1]):
        if (slots[slot, _KEY], slots[slot, _ARRIVAL]) < (slots[best, _KEY], slots[best, _ARRIVAL]):
            best = slot
    return best
