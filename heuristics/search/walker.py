"""One thread's equipment for searching in one view."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bhfsp.heuristics.decoders import FlowShop, Pricers, View, makespan_of
from bhfsp.heuristics.search.beam import beam_search, new_beam
from bhfsp.heuristics.search.exchanges import anneal_exchanges, new_cuts
from bhfsp.heuristics.search.outlook import follow, new_outlook
from bhfsp.heuristics.search.pace import Pace
from bhfsp.heuristics.search.profile import WEIGHT_SUM, Profile
from bhfsp.heuristics.search.solution import Solution
from bhfsp.heuristics.search.sweeps import Sides, anneal_sweeps
from bhfsp.heuristics.search.walk import BATCHES, BEST, CURRENT, GOAL, Biases, Walk, anneal
from bhfsp.instances import Array, Problem
from bhfsp.jit import Call, ready, shuffle
from bhfsp.solving import UNLIMITED, Budget


class Walker:
    """Making one compiles what it needs, so that must happen while no other thread searches."""

    def __init__(self, pricers: Pricers, profile: Profile, view: View, rng: Array) -> None:
        self.pricers, self.profile, self.view, self.budget = pricers, profile, view, pricers.budget
        problem = pricers.problem.seen_from(view.mirrored)
        self.decoder = view.decoder.fitted(problem, profile.horizon, profile.largest_bias)
        self.pricer = pricers.make(problem, self.decoder)
        sequence = np.arange(problem.num_jobs, dtype=np.int64)
        facts = np.array([UNLIMITED, UNLIMITED, 0, 0, 0], np.int64)
        self.walk = Walk(sequence, +sequence, facts, profile.kinds, rng, profile.ceiling)
        self.biases = self._biases(problem)
        self.anneal = self._annealer(problem)
        self.makespan = ready(self.budget, makespan_of, self.pricer, sequence, len(sequence))
        self._shuffle = ready(self.budget, shuffle, rng, sequence)
        self._beam_parts: list[Call] = []

    def _biases(self, problem: Problem) -> Biases:
        stages, biased = problem.num_stages, self.decoder.has_biases
        current = np.zeros((problem.num_jobs * biased, stages), np.int64)
        table = self.pricer.code.table[self.decoder.width :][:stages], self.decoder.lookup.places
        largest = self.decoder.bias_choices(self.profile.largest_bias)
        are_pins = biased and self.decoder.keeps_order
        return Biases(current, +current, *table, np.flatnonzero(largest), largest, are_pins)

    def _annealer(self, problem: Problem) -> Callable[..., int]:
        """A function of the first position, the temperature and the number of batches."""
        if not (self.decoder.has_tails and self.pricers.vector):
            return self._bind(anneal, self.biases, later=(0, 0.0, 0))
        if isinstance(self.decoder, FlowShop):
            cuts = new_cuts(self.pricers, self.decoder)
            return self._bind(anneal_exchanges, cuts, later=(0, 0.0, 0))
        mirror = self.pricers.make(problem.mirror, self.decoder)
        sweep = self.pricers.address(self.decoder, "sweep")
        sides = Sides(mirror, +self.walk.sequence, +self.pricer.makespans, sweep)
        return self._bind(anneal_sweeps, sides, later=(0, 0.0, 0))

    def equip_beam(self) -> None:
        if not self._beam_parts:
            step = -1 if self.view.mirrored else 1
            stage_weights = self.profile.weights[::step]
            weights = np.repeat(stage_weights, self.decoder.machines)
            expand = self.pricers.address(self.decoder, "expand")
            self._work = self.pricer.times @ stage_weights
            outlook = new_outlook(problem := self.pricers.problem)
            if problem.objective.is_sum:  # so that no thread has to compile this
                self.view.decoder.timetable(self.budget, problem, self.walk.sequence, False)
            outlook.work[:] = self._work[: len(outlook.work)] / WEIGHT_SUM
            codes, threads = self.profile.codes, self.budget.threads
            self._beam = new_beam(self.pricer, expand, weights, codes, outlook, threads)
            self._beam_parts = [
                self._bind(beam_search, self._beam, later=(0,) * 5) for _ in range(threads)
            ]

    def _bind(self, kernel: Any, equipment: Any, later: tuple[Any, ...]) -> Call:
        return ready(self.budget, kernel, self.walk, self.pricer, equipment, *later)

    def shuffled(self) -> Solution:
        """A random sequence without biases."""
        self._shuffle()
        return Solution(0, self.view, self.walk.sequence.copy())

    def begin_afresh(self, sequence: Array) -> None:
        """Lets `best` be the best of the beams that follow, however good the solution was."""
        self.walk.best_sequence[:], self.walk.facts[BEST] = sequence, self.profile.ceiling

    def forget_best(self) -> None:
        self.walk.best_sequence[:], self.biases.best[:] = self.walk.sequence, self.biases.current
        self.walk.facts[BEST] = self.walk.facts[CURRENT]

    def beam(self, base: Array, end: int, width: int, bonus: Array) -> Array:
        """Reorders base[:end]. Under a sum, `base` is also its guide."""
        self._prepare_beam(base, bonus)
        self._beam_parts[0](end, width, 0, 1, 0)
        return self.walk.sequence

    def paced_beam(self, base: Array, end: int, bonus: Array, allowance: float, parts: int) -> None:
        """Like `beam`, on several threads, and as wide as the allowance of effort pays for."""
        self._prepare_beam(base, bonus)
        pace = Pace(self._beam, self.pricer, end, lambda: self.effort, allowance)
        pace.search(self._beam_parts[:parts])

    def _prepare_beam(self, base: Array, bonus: Array) -> None:
        self.walk.sequence[:] = base
        if (problem := self.pricers.problem).objective.is_sum:
            guide = self.view.decoder.timetable(Budget(), problem, base, False)
            follow(self._beam.outlook, problem, base, guide)
        else:
            self._beam.credits[:] = self._work + (bonus * WEIGHT_SUM).astype(np.int64)

    def go_to(self, solution: Solution) -> None:
        """Begins a walk, at a solution from any view."""
        self.walk.sequence[:] = self.walk.best_sequence[:] = solution.sequence_for(self.view)
        if self.decoder.has_biases:
            bias = solution.bias if solution.view == self.view and solution.bias is not None else 0
            self.biases.current[:] = self.biases.best[:] = bias
            self.decoder.lookup.fill(self.biases.table, self.biases.current.T)
            self.pricer.traced[0] = -1
        self.walk.facts[CURRENT] = self.walk.facts[BEST] = min(
            self.makespan(), self.profile.ceiling
        )

    def best(self) -> Solution:
        bias = self.biases.best.copy() if self.decoder.has_biases else None
        return Solution(int(self.walk.facts[BEST]), self.view, self.walk.best_sequence.copy(), bias)

    @property
    def effort(self) -> float:
        return self.budget.effort(int(self.walk.facts[BATCHES]))

    @property
    def is_over(self) -> bool:
        return bool(self.pricers.stop[0] or self.walk.facts[BEST] <= self.walk.facts[GOAL])
