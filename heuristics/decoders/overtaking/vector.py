"""The overtaking decoder, without and with biases."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from bhfsp.heuristics.decoders.batch import Batch
from bhfsp.heuristics.decoders.decoder import Decoder
from bhfsp.heuristics.decoders.earliest import without_waits
from bhfsp.heuristics.decoders.overtaking.pools import Pools
from bhfsp.heuristics.decoders.overtaking.scalar import decode, line_of, score
from bhfsp.instances import Array, Problem, Timetable
from bhfsp.jit import (
    Function,
    Memory,
    Value,
    Variables,
    run_to_the_end,
    where,
)
from bhfsp.solving import Budget

FILLERS = 3  # average jobs that follow a candidate in `expand`, as real ones will


@dataclass(frozen=True)
class Overtaking(Decoder):
    """A state is each pool's sorted keys, and then the jobs that they belong to.

    A job's key is its completion. On a tie, the job that came first goes first.
    """

    pools: ClassVar[type[Pools]] = Pools

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        is_known = {*problem.features.names} <= {"unlimited buffers", "release dates"}
        return is_known and problem.usable_machines.max() > 1

    @staticmethod
    def kernels(problem: Problem) -> tuple[Any, Any, Any]:
        """For a score and for a timetable, and their first argument."""
        return score, decode, line_of(problem)

    @classmethod
    def scalar(cls, problem: Problem) -> tuple[Any, Any]:
        return cls.kernels(problem)[::2]

    @classmethod
    def timetable(
        cls,
        budget: Budget,
        problem: Problem,
        sequence: Array,
        mirrored: bool,
        bias: Array | None = None,
    ) -> Timetable:
        seen = problem.seen_from(mirrored)
        machine, start = np.zeros((2, *problem.times.shape), np.int64)
        bias = machine[:0] if bias is None else bias
        run_to_the_end(budget, *cls.kernels(seen)[1:], +sequence, bias, machine, start)
        timetable = Timetable.from_starts(seen, machine, start)
        return without_waits(budget, problem, timetable.mirrored(seen)) if mirrored else timetable

    def empty_times(self) -> list[int]:
        loose = sum(self.machines[stage] for stage in self.pools.loose_stages(self))
        return [0] * sum(self.machines) + [self.nobody] * sum(self.machines) + [0] * loose

    def trace(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        sequence: Memory,
        count: Value,
        trail: Memory,
    ) -> None:
        """Lets `count` jobs enter, and stores the state after each."""
        pools = self.pools(f, self, table, self.read_state(head))
        with f.loop(0, count) as position:
            pools.step(sequence[position].resized(self.bits))
            self.write_state(trail, position, pools.state())
        f.give(0)

    def price(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        sequence: Memory,
        begin: Value,
        length: Value,
        batch: Memory,
        highest_score: Value,
        makespans: Memory,
    ) -> None:
        """Decodes a batch of moves from `head`, the state after sequence[:begin]."""
        moves = Batch(self, batch, sequence, length)
        pools = self.pools(f, self, table, self.read_state(head, self.lanes), moves)
        pools.run(begin, length, moves.job_at, lambda *_: None, highest_score)
        makespans[0] = self.score(pools.makespan(), pools.cost())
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
        """Appends a job in each lane, and scores it by when the machines would fall free."""
        candidates = jobs.of(16).load(0, self.lanes).resized(self.bits)
        pools = self.pools(f, self, table, self.read_state(head, self.lanes))
        score = Variables([self.weighted(candidates, f.constant(0))])

        def add(machine: Value, free: Value) -> None:
            score.set([score.get()[0] + self.weighted(free, weights[machine])])

        pools.run(
            0, f.constant(1 + FILLERS), lambda at: where(at.equals(0), candidates, self.filler), add
        )
        self.give_scores(f, scores, score.get()[0], pools.cost())


class BiasedOvertaking(Overtaking):
    """A job's key is its completion plus a bias that holds it back, which reaches more orders."""

    has_biases = True

    def bias_choices(self, largest: int) -> Array:
        return np.array([*(largest * (count > 1) for count in self.machines[:-1]), 0])
