"""Faster pricing for a line with setups and one machine at every stage.

As without setups, the makespan is the largest sum of a stage's head and tail, but now with the
setup between them. A move is decoded only as far as it reaches.
"""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from bhfsp.heuristics.decoders.batch import Batch
from bhfsp.heuristics.decoders.routing.vector import Routing
from bhfsp.instances import Array, Problem
from bhfsp.jit import (
    Function,
    Lookup,
    Memory,
    Value,
    Variables,
    capped_sum,
    maximum,
    minimum,
    where,
)

_AFTER, _BEFORE = range(2)
_MOST_BYTES = 30_000_000


@dataclass(frozen=True)
class SetupFlowShop(Routing):
    """For each family and stage, the table ends with two rows that go by job: the setups after the
    family, and those before it. One more family, with no setups, stands for the sequence's ends."""

    has_tails = True

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        """The line and its mirror must take the same code."""
        features, stages = problem.features, problem.num_stages
        return (
            max(problem.machines) == 1
            and len(features.setups) == stages
            and len(features.unlimited) in (0, stages - 1)
            and features.visits is None
            and not problem.against_a_mirror
            and 8 * len(features.setups[0]) * problem.times.size <= _MOST_BYTES
        )

    @cached_property
    def _setup_lookup(self) -> Lookup:
        return Lookup(self.filler + 1, self.bits, self.setups.value_bytes)

    @property
    def _first_row(self) -> int:
        return self.table_rows + self.setups.bytes // self.lookup.row_bytes + 1

    def lay_out(self, problem: Problem, more_rows: int = 0) -> Array:
        matrices = np.array([problem.features.setups[s][:-1] for s in range(problem.num_stages)])
        both = np.array([matrices, matrices.transpose(0, 2, 1)])[..., problem.features.family]
        rows = np.pad(both.transpose(2, 0, 1, 3), ((0, 1), (0, 0), (0, 0), (0, 0))).reshape(
            -1, self.jobs
        )
        table = super().lay_out(problem, len(rows))
        self._setup_lookup.fill(table[self._first_row :], rows)
        return table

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
        moves, stages = Batch(self, batch, sequence, end), len(self.machines)
        state, source = Variables(self.read_state(head, self.lanes)[:stages]), moves.source
        own_times = self.columns_of(f, table, moves.moved)[:stages]
        best = Variables([source.like(self.largest), source])
        with f.loop(begin, end) as position:
            passed, before = sequence[position], state.get()
            usual, bridging = (
                self._setups(f, table, _AFTER, sequence, position - back, passed) for back in (1, 2)
            )
            is_bridge = (source + 1).equals(position)
            setups = [where(is_bridge, *pair) for pair in zip(bridging, usual, strict=True)]
            after = self._pass(before, setups, self.columns_of(f, table, passed)[:stages])
            lifted = source.equals(position)
            state.set([where(lifted, old, new) for old, new in zip(before, after, strict=True)])
            setups = self._setups(f, table, _AFTER, sequence, position, moves.moved)
            placed = self._pass(state.get(), setups, own_times)
            setups = self._setups(f, table, _BEFORE, sequence, position + 1, moves.moved)
            makespan = self._joined(placed, setups, tails, position + 1)
            makespan = where(source >= position, makespan.like(self.largest), makespan)
            least, target = best.get()
            target = where(makespan < least, position.resized(self.bits), target)
            best.set([minimum(least, makespan), target])
        makespans[0], targets[0] = best.get()
        f.give(1)

    def _setups(
        self, f: Function, table: Memory, side: int, sequence: Memory, position: Value, job: Value
    ) -> list[Value]:
        """A job's at each stage, `_AFTER` or `_BEFORE` the one at a position, if there is one."""
        stages, lookup = len(self.machines), self._setup_lookup
        family = self.job_row(table, sequence[minimum(position, self.jobs - 1)])[self.width - 1]
        family = where(position < self.jobs, family, self.setups.families).resized(64)
        rows = table.of(8) + ((family * 2 + side) * stages + self._first_row) * lookup.row_bytes

        def read(index: Value) -> list[Value]:
            return [lookup.read(rows, stage, index) for stage in range(stages)]

        return read(job) if lookup.is_quick else f.lane_by_lane(read, job)

    def _pass(self, free: list[Value], setups: list[Value], times: list[Value]) -> list[Value]:
        """The free times after one more job."""
        after: list[Value] = []
        for earlier, setup, time in zip(free, setups, times, strict=True):
            start = capped_sum(earlier, setup)
            if after:
                start = maximum(start, after[-1])
                after[-1] = after[-1] if self.unlimited else start
            after.append(capped_sum(start, time))
        return after

    def _joined(
        self, heads: list[Value], setups: list[Value], tails: Memory, position: Value
    ) -> Value:
        row = tails.of(self.bits) + (position.like(self.jobs) - position) * self.state_size
        pairs = enumerate(zip(heads, setups, strict=False), 1)
        return reduce(
            maximum, (capped_sum(capped_sum(*pair), row[len(setups) - n]) for n, pair in pairs)
        )
