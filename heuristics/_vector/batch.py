"""A batch of moves, one in each lane, as generated code reads it."""

from bhfsp._jit.tracing import Memory, Value, maximum, minimum, where
from bhfsp.heuristics._vector.shape import Shape

MAX_LANES = 32

# The rows of a batch. A lane moves the job MOVED from SOURCE to TARGET, where DISPLACED stood.
SOURCE, TARGET, IS_SWAP, MOVED, DISPLACED = range(5)
# With a biased decoder, it may also give MOVED a new bias at one stage.
BIAS_STAGE, BIAS = 5, 6
ROWS = 7


class Batch:
    def __init__(self, shape: Shape, address: Value, sequence: Value, length: Value) -> None:
        self.jobs, self.last = Memory(sequence, 64), length - 1
        rows = (Memory(address, 32).load(row * MAX_LANES, shape.lanes) for row in range(ROWS))
        (
            self.source,
            self.target,
            is_swap,
            self.moved,
            self.displaced,
            self.bias_stage,
            self.bias,
        ) = (row.resized(shape.bits) for row in rows)
        self.is_swap = is_swap > 0

    def job_at(self, position: Value) -> Value:
        """Each lane's job at a position."""
        source, target = self.source, self.target
        before, here, after = (source.like(job) for job in self._around(position))
        job = where((source <= position) & (target > position), after, here)
        job = where((target < position) & (source >= position), before, job)
        job = where(self.is_swap, where(source.equals(position), self.displaced, here), job)
        return where(target.equals(position), self.moved, job)

    def usual_jobs(self, position: Value) -> list[Value]:
        """The jobs that lanes hold at a position if they all move like the first lane."""
        before, here, after = self._around(position)
        return [here, self.moved[0], where(self.source[0] < self.target[0], after, before)]

    def _around(self, position: Value) -> list[Value]:
        around = maximum(position, 1) - 1, position, position + 1
        return [self.jobs[minimum(index, self.last)] for index in around]
