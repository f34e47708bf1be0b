"""Faster pricing for a line with one machine at every stage.

There the makespan is the largest sum of a stage's head, from the state of a prefix, and its tail,
from the mirrored line's state of the suffix. So a move is decoded only as far as it reaches.
"""

from dataclasses import dataclass
from functools import reduce

from bhfsp.heuristics.decoders.in_order import InOrder
from bhfsp.instances import Problem
from bhfsp.jit import Function, Memory, Value, Variables, capped_sum, maximum, minimum, where


@dataclass(frozen=True)
class FlowShop(InOrder):
    """`tails` is the trail of the mirrored line: row n holds the state of the last n jobs."""

    has_tails = True

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        return problem.is_plain and not InOrder.suits(problem)

    def price_span(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        sequence: Memory,
        begin: Value,
        end: Value,
        batch: Memory,
        tails: Memory,
        makespans: Memory,
    ) -> None:
        """Prices a batch of moves that change only sequence[begin:end]."""
        moves, state = self.begin_batch(head, sequence, end, batch)
        with f.loop(begin, end) as position:
            self.step_batch(f, state, table, moves, position)
        makespans[0] = self._joined(state.get(), tails, end)
        f.give(1)

    def sweep(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        sequence: Memory,
        begin: Value,
        end: Value,
        batch: Memory,
        tails: Memory,
        makespans: Memory,
        targets: Memory,
    ) -> None:
        """For each lane's job, finds the best later position before `end`, in O(S) a position."""
        moves, state = self.begin_batch(head, sequence, end, batch)
        own_times = self.times_of(table, moves.moved)
        best = Variables([moves.source.like(self.largest), moves.source])
        with f.loop(begin, end) as position:
            before, passed = state.get(), sequence[position]
            after = self.step(before, [moves.source.like(t) for t in self.times_of(table, passed)])
            lifted = moves.source.equals(position)
            state.set([where(lifted, old, new) for old, new in zip(before, after, strict=True)])
            makespan = self._joined(self.step(state.get(), own_times), tails, position + 1)
            makespan = where(moves.source >= position, makespan.like(self.largest), makespan)
            least, target = best.get()
            best.set(
                [
                    minimum(least, makespan),
                    where(makespan < least, position.resized(self.bits), target),
                ]
            )
        makespans[0], targets[0] = best.get()
        f.give(1)

    def _joined(self, heads: list[Value], tails: Memory, position: Value) -> Value:
        stages = len(self.machines)
        row = tails.of(self.bits) + (position.like(self.jobs) - position) * self.state_size
        return reduce(maximum, (capped_sum(heads[s], row[stages - 1 - s]) for s in range(stages)))
