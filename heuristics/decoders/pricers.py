"""Making a `Pricer`: compiling its decoder, and laying out its arrays."""

import numpy as np

from bhfsp.heuristics.decoders.batch import MAX_LANES, ROWS
from bhfsp.heuristics.decoders.decoder import Decoder, roomy_horizon
from bhfsp.heuristics.decoders.pricer import Code, Pricer
from bhfsp.heuristics.decoders.scores import WORST
from bhfsp.heuristics.decoders.shop import bottleneck_of
from bhfsp.heuristics.decoders.views import papers_decoder
from bhfsp.instances import Array, Problem
from bhfsp.jit import aligned_rows, compile_traced, ready, stop_flag
from bhfsp.solving import Task

# Unrolled code for more machines than this would take too long to compile.
MAX_VECTOR_MACHINES = 128


class Pricers:
    """Makes the pricers of one solve, and keeps alive the code that they call."""

    def __init__(self, task: Task) -> None:
        self.problem, self.budget, self.stop = task.problem, task.budget, stop_flag()
        machines, stages = int(self.problem.usable_machines.sum()), self.problem.num_stages
        # Roughly, for one view. With many jobs, looking up their times takes more code.
        self._seconds = 0.006 * machines + 0.02 * stages * (self.problem.num_jobs > 254)
        self._seconds *= 1 if self.problem.is_plain else 2
        self.vector = task.vectors and machines <= MAX_VECTOR_MACHINES and self.can_compile(0.7)
        self._alive: list[object] = []

    def can_compile(self, share: float) -> bool:
        """Whether a share of the time that is left would do to compile one more view."""
        return self._seconds <= self.budget.compiling_allowance + share * self.budget.remaining

    def in_order(self, mirrored: bool = False) -> Pricer:
        """The paper's decoder, exact for every sequence: no time is past the horizon."""
        decoder, problem = papers_decoder(self.problem, mirrored), self.problem.seen_from(mirrored)
        horizon = problem.horizon if problem.is_plain else roomy_horizon(problem, problem.horizon)
        return self.make(problem, decoder.fitted(problem, horizon))

    def make(self, problem: Problem, decoder: Decoder) -> Pricer:
        """For our problem or its mirror."""
        scratch = np.zeros(decoder.jobs, np.int64)
        return Pricer(
            problem.times,
            decoder.keeps_order,
            scalar=scratch[:0] if self.vector else self._scalar(problem, decoder, scratch),
            code=self._code(problem, decoder),
            bottleneck=bottleneck_of(problem),
            lanes=decoder.lanes if self.vector else 1,
            batch=np.zeros((ROWS, MAX_LANES), np.int32),
            makespans=np.zeros(MAX_LANES, np.int64),
            traced=np.full(decoder.jobs + 1, -1, np.int64),
            scratch=scratch,
            stop=self.stop,
        )

    def address(self, decoder: Decoder, method: str) -> int:
        """Where the machine code of one of a decoder's traced methods is."""
        with self.budget.compiling():
            trace, key = getattr(decoder, method), f"{decoder}.{method}"
            self._alive.append(code := compile_traced(trace, key, self.budget.checkpoint))
        return code.address

    def _scalar(self, problem: Problem, decoder: Decoder, sequence: Array) -> Array:
        self._alive.append(bound := ready(self.budget, *decoder.scalar(problem), sequence, 0))
        return bound.handle

    def _code(self, problem: Problem, decoder: Decoder) -> Code:
        if not self.vector:
            return Code(nothing := np.zeros((0, 0), np.uint8), nothing)
        table = decoder.lay_out(problem)
        trail = aligned_rows(decoder.jobs + 1, decoder.state_size * decoder.bits // 8)
        trail.view(f"u{decoder.bits // 8}")[0] = decoder.empty_state()
        functions = self.address(decoder, "trace"), self.address(decoder, "price")
        return Code(
            table, trail, *functions, WORST if decoder.cost_bits else min(decoder.largest, WORST)
        )
