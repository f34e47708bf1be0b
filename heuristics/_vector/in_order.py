"""The paper's decoder, which hands out machines in one job order at every stage.

Machines of a stage are alike, so the makespan needs only their free times, kept sorted. Keeping
them so takes nothing but min and max, which every lane can do for its own candidate.
"""

from dataclasses import dataclass

from bhfsp._jit.tables import one_of_three
from bhfsp._jit.tracing import (
    Function,
    Memory,
    Value,
    Variables,
    capped_sum,
    maximum,
    minimum,
)
from bhfsp.heuristics._vector.batch import Batch
from bhfsp.heuristics._vector.shape import Shape


@dataclass(frozen=True)
class InOrder(Shape):
    """A state is each stage's sorted free times, and then the bottleneck's work so far."""

    bottleneck: int

    def empty_state(self) -> list[int]:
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
            after += [*waiting, departure] if len(following) == 1 else _insert(waiting, departure)
            start = departure
        return [*after, state[-1] + times[self.bottleneck]]

    def trace(
        self,
        f: Function,
        table: Memory,
        start: Memory,
        sequence: Memory,
        count: Value,
        trail: Memory,
    ) -> None:
        """Decodes `count` jobs, stores the state after each, and gives the makespan."""
        state = Variables(self.read_state(start))
        with f.loop(0, count) as position:
            state.set(self.step(state.get(), self.times_of(table, sequence[position])))
            self.write_state(trail, position, state.get())
        f.give(state.get()[-2])

    def price(
        self,
        f: Function,
        table: Memory,
        start: Memory,
        sequence: Memory,
        begin: Value,
        length: Value,
        batch: Memory,
        allowed_waste: Value,
        makespans: Memory,
    ) -> None:
        """Decodes a batch of moves from `start`, the state after sequence[:begin].

        Gives 0, and no makespans, as soon as every lane has wasted more than is allowed.
        """
        moves, state = (
            Batch(self, batch, sequence, length),
            Variables(self.read_state(start, self.lanes)),
        )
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
        start: Memory,
        jobs: Memory,
        weights: Memory,
        scores: Memory,
    ) -> None:
        """Appends a job in each lane, and scores it by a weighted sum of the free times."""
        entering = jobs.of(16).load(0, self.lanes).resized(self.bits)
        *free, _ = self.step(self.read_state(start, self.lanes), self.times_of(table, entering))
        first, *others = (self.weighted(time, weights[i]) for i, time in enumerate(free))
        scores[0] = sum(others, first)
        f.give(0)

    def step_batch(
        self, f: Function, state: Variables, table: Memory, moves: Batch, position: Value
    ) -> None:
        entering = moves.job_at(position)
        if self.table.permutes == 1 or 0 < self.table.shuffles <= 4:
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
            return [self.table.read(table, stage, job) for stage in stages]
        return [self.job_row(table, job)[stage] for stage in stages]

    def _waste(self, state: list[Value]) -> Value:
        """The bottleneck's idle and blocked time. If it wraps around, it errs low: no harm."""
        first, *others = self.by_stage(state)[self.bottleneck]
        return sum(others, first) - state[-1]


def _insert(ascending: list[Value], value: Value) -> list[Value]:
    result = []
    for other in ascending:
        result.append(minimum(other, value))
        value = maximum(other, value)
    return [*result, value]
