"""The paper's decoder, which hands out machines in one job order at every stage.

Machines of a stage are alike, so the makespan needs only their free times, kept sorted. Keeping
them so takes nothing but min and max, which every lane can do for its own candidate.
"""

from dataclasses import dataclass

from bhfsp._jit.native import permutes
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
        self, f: Function, table: Value, start: Value, sequence: Value, count: Value, trail: Value
    ) -> None:
        """Decodes `count` jobs, stores the state after each, and gives the makespan."""
        state = Variables(self.read_state(start))
        with f.loop(0, count) as position:
            state.set(self.step(state.get(), self.times_of(table, Memory(sequence, 64)[position])))
            self.write_state(trail, position, state.get())
        f.give(state.get()[-2])

    def price(
        self,
        f: Function,
        table: Value,
        start: Value,
        sequence: Value,
        begin: Value,
        length: Value,
        batch: Value,
        allowed_waste: Value,
        makespans: Value,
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
        Memory(makespans, 64)[0] = state.get()[-2]
        f.give(1)

    def expand(
        self, f: Function, table: Value, start: Value, jobs: Value, weights: Value, scores: Value
    ) -> None:
        """Appends a job in each lane, and scores it by a weighted sum of the free times."""
        entering = Memory(jobs, 16).load(0, self.lanes).resized(self.bits)
        *free, _ = self.step(self.read_state(start, self.lanes), self.times_of(table, entering))
        first, *others = (
            self.weighted(time, Memory(weights, 64)[i]) for i, time in enumerate(free)
        )
        Memory(scores, 64)[0] = sum(others, first)
        f.give(0)

    def step_batch(
        self, f: Function, state: Variables, table: Value, moves: Batch, position: Value
    ) -> None:
        entering = moves.job_at(position)
        if permutes(self.filler + 1, self.bits) == 1:
            state.set(self.step(state.get(), self.times_of(table, entering)))
            return
        # Most often the lanes hold only three different jobs, and blending beats a slow lookup.
        usual = moves.usual_jobs(position)
        first, second, third = (entering.equals(job) for job in usual)
        with f.either((first | second | third).all()) as (then, otherwise):
            with then:
                options = zip(*(self.times_of(table, job) for job in usual), strict=True)
                times = [where(first, a, where(second, b, c)) for a, b, c in options]
                state.set(self.step(state.get(), times))
            with otherwise:
                state.set(self.step(state.get(), self.times_of(table, entering)))

    def times_of(self, table: Value, job: Value) -> list[Value]:
        return [self.entry(table, stage, job) for stage in range(len(self.machines))]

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
