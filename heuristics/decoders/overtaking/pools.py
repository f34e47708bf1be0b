"""The pools of all stages in vector code, and their step."""

from collections.abc import Callable
from itertools import accumulate, islice

from bhfsp.heuristics.decoders.batch import Batch
from bhfsp.heuristics.decoders.decoder import RELEASE, Decoder
from bhfsp.heuristics.decoders.in_order import sorted_in
from bhfsp.jit import (
    Function,
    Memory,
    Value,
    Variables,
    capped_sum,
    maximum,
    minimum,
    where,
)


class Pools:
    def __init__(
        self,
        f: Function,
        decoder: Decoder,
        table: Memory,
        state: list[Value],
        moves: Batch | None = None,
    ) -> None:
        self.f, self.decoder, self.table, self.moves = f, decoder, table, moves
        self.keys = [Variables(keys) for keys in decoder.by_stage(state)]
        self.jobs = [Variables(jobs) for jobs in decoder.by_stage(state[sum(decoder.machines) :])]
        rest = iter(state[2 * sum(decoder.machines) :])
        self.free = {
            s: Variables([*islice(rest, decoder.machines[s])]) for s in self.loose_stages(decoder)
        }
        self.costs = [Variables([cost]) for cost in rest]
        self.freed = Variables(state[:1])  # when the machine that was last given up fell free
        self.start = Variables(state[:1])  # when the job that last moved on started

    @staticmethod
    def loose_stages(decoder: Decoder) -> list[int]:
        """Where a job that is held back waits in a buffer. A state also has their free times."""
        return [stage - 1 for stage in decoder.unlimited if decoder.bias_choices(1)[stage - 1]]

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
