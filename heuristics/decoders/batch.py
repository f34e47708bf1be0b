"""A batch of moves, one in each lane, as generated code reads it."""

from bhfsp.heuristics.decoders.decoder import MAX_LANES, Decoder
from bhfsp.jit import Memory, Value, maximum, minimum, where

# The rows of a batch. A lane moves the job MOVED from SOURCE to TARGET, where DISPLACED stood.
SOURCE, TARGET, IS_SWAP, MOVED, DISPLACED = range(5)
# With a biased decoder, it may also give MOVED a new bias at one stage.
BIAS_STAGE, BIAS = 5, 6
ROWS = 7


class Batch:
    def __init__(self, decoder: Decoder, address: Memory, sequence: Memory, length: Value) -> None:
        self.jobs, self.last = sequence, length - 1
        rows = [address.of(32).load(row * MAX_LANES, decoder.lanes) for row in range(ROWS)]
        self.source, self.moved, self.bias_stage, self.bias = (
            rows[row].resized(decoder.bits) for row in (SOURCE, MOVED, BIAS_STAGE, BIAS)
        )
        self._moves = [row.resized(decoder.lookup.index_bits) for row in rows[:BIAS_STAGE]]

    def job_at(self, position: Value) -> Value:
        """Each lane's job at a position, in lanes that suit a lookup."""
        source, target, is_swap, moved, displaced = self._moves
        before, here, after = (source.like(job) for job in self._around(position))
        job = where((source <= position) & (target > position), after, here)
        job = where((target < position) & (source >= position), before, job)
        job = where(is_swap > 0, where(source.equals(position), displaced, here), job)
        return where(target.equals(position), moved, job)

    def usual_jobs(self, position: Value) -> list[Value]:
        """The jobs at a position if all lanes move like the first, or swap like the last."""
        before, here, after = self._around(position)
        source, target, is_swap, moved, _ = self._moves
        passing = where(source[0] < target[0], after, before)
        return [
            here,
            moved[0],
            where(is_swap[0] > 0, passing.like(moved[moved.lanes - 1]), passing),
        ]

    def _around(self, position: Value) -> list[Value]:
        around = maximum(position, 1) - 1, position, position + 1
        return [self.jobs[minimum(index, self.last)] for index in around]
