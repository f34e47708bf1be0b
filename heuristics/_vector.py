"""The vector decoder: code for one line's shape that decodes a candidate in each lane.

Machines of a stage are alike, so the makespan needs only their free times, kept sorted. Keeping
them so takes nothing but min and max, which every lane can do for its own candidate.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from bhfsp._jit.native import VECTOR_BITS, Library, lookup, permutes
from bhfsp._jit.tracing import Function, Memory, Value, Variables, maximum, minimum, where

MAX_LANES = 32

# The rows of a batch: each lane moves the job at SOURCE to TARGET, by insertion or by a swap.
SOURCE, TARGET, IS_SWAP, MOVED, DISPLACED = range(5)


@dataclass(frozen=True)
class Shape:
    """All that the generated code depends on."""

    machines: tuple[int, ...]
    jobs: int
    bits: int
    bottleneck: int

    @property
    def lanes(self) -> int:
        return VECTOR_BITS // self.bits

    @property
    def stride(self) -> int:
        """The length of a stage's row in the table of times."""
        return -(-self.jobs // (2 * self.lanes)) * 2 * self.lanes

    @property
    def state_size(self) -> int:
        """A state is each stage's sorted free times, and then the bottleneck's work so far."""
        return sum(self.machines) + 1

    def stages(self, state: list[Value]) -> list[list[Value]]:
        values = iter(state)
        return [list(islice(values, count)) for count in self.machines]

    def step(self, state: list[Value], times: list[Value]) -> list[Value]:
        """The state after one more job, which has the given time at each stage."""
        free, after = self.stages(state), []
        start = free[0][0]
        for stage, time in enumerate(times):
            departure = start + time
            following = free[stage + 1] if stage + 1 < len(free) else []
            if following:
                departure = maximum(departure, following[0])
            # Departures to a single machine come in rising order, so they need no sorting.
            waiting = free[stage][1:]
            after += [*waiting, departure] if len(following) == 1 else _insert(waiting, departure)
            start = departure
        return [*after, state[-1] + times[self.bottleneck]]

    def waste(self, state: list[Value]) -> Value:
        """The bottleneck's idle and blocked time. If it wraps around, it errs low: no harm."""
        first, *others = self.stages(state)[self.bottleneck]
        return sum(others, first) - state[-1]

    def trace(
        self, f: Function, table: Value, sequence: Value, begin: Value, end: Value, trail: Value
    ) -> None:
        """Decodes sequence[begin:end], stores the state after each job, gives the makespan."""
        states, jobs = Memory(trail, self.bits), Memory(sequence, 64)
        first = states + begin * self.state_size
        state = Variables([first[index] for index in range(self.state_size)])
        with f.loop(begin, end) as position:
            after = self.step(state.get(), self._times_of(table, jobs[position]))
            state.set(after)
            row = states + (position + 1) * self.state_size
            for index, value in enumerate(after):
                row[index] = value
        f.give(state.get()[-2])

    def price(
        self,
        f: Function,
        table: Value,
        sequence: Value,
        begin: Value,
        end: Value,
        trail: Value,
        batch: Value,
        allowed_waste: Value,
        makespans: Value,
    ) -> None:
        """Decodes a batch of moves that leave sequence[:begin] alone.

        Gives 0, and no makespans, as soon as every lane has wasted more than is allowed.
        """
        jobs, moves = Memory(sequence, 64), _Moves(Memory(batch, 16), self)
        shared = Memory(trail, self.bits) + begin * self.state_size
        state = Variables([shared[index].spread(self.lanes) for index in range(self.state_size)])
        with f.loop(begin, end) as position:
            nearby = (
                jobs[maximum(position, 1) - 1],
                jobs[position],
                jobs[minimum(position + 1, end - 1)],
            )
            entering = moves.job_at(position, *nearby)
            if permutes(self.jobs, self.bits) == 1:
                state.set(self.step(state.get(), self._times_of(table, entering)))
            else:
                self._step_on_few_jobs(f, state, table, entering, moves.usual_jobs(*nearby))
            with f.when((self.waste(state.get()) > allowed_waste).all()):
                f.give(0)
        Memory(makespans, 64)[0] = state.get()[-2]
        f.give(1)

    def _step_on_few_jobs(
        self, f: Function, state: Variables, table: Value, entering: Value, usual: list[Value]
    ) -> None:
        """Most often the lanes hold only three different jobs, and blending beats a lookup."""
        first, second, third = (entering.equals(job) for job in usual)
        with f.either((first | second | third).all()) as (then, otherwise):
            with then:
                options = zip(*(self._times_of(table, job) for job in usual), strict=True)
                times = [where(first, a, where(second, b, c)) for a, b, c in options]
                state.set(self.step(state.get(), times))
            with otherwise:
                state.set(self.step(state.get(), self._times_of(table, entering)))

    def _times_of(self, table: Value, job: Value) -> list[Value]:
        rows = (Memory(table, self.bits) + s * self.stride for s in range(len(self.machines)))
        return [lookup(row, self.jobs, job) for row in rows]


class _Moves:
    """A batch of moves, one in each lane."""

    def __init__(self, batch: Memory, shape: Shape) -> None:
        self.source, self.target, is_swap, self.moved, self.displaced = (
            batch.load(row * MAX_LANES, shape.lanes).resized(shape.bits) for row in range(5)
        )
        self.is_swap = is_swap > 0

    def job_at(self, position: Value, before: Value, here: Value, after: Value) -> Value:
        """Each lane's job at a position, given the unmoved sequence's jobs around it."""
        source, target = self.source, self.target
        job = where((source <= position) & (target > position), after.resized(source.bits), here)
        job = where((target < position) & (source >= position), before.resized(source.bits), job)
        job = where(self.is_swap, where(source.equals(position), self.displaced, here), job)
        return where(target.equals(position), self.moved, job)

    def usual_jobs(self, before: Value, here: Value, after: Value) -> list[Value]:
        """The jobs that lanes hold at a position if they all move like the first lane."""
        return [here, self.moved[0], where(self.source[0] < self.target[0], after, before)]


def _insert(ascending: list[Value], value: Value) -> list[Value]:
    result = []
    for other in ascending:
        result.append(minimum(other, value))
        value = maximum(other, value)
    return [*result, value]


@lru_cache(maxsize=256)
def compiled(shape: Shape) -> Library:
    return Library(shape.trace, shape.price)
