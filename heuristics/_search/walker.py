"""One thread's equipment for searching in one view."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from bhfsp._jit.rng import new_rng, shuffle
from bhfsp._jit.running import ready
from bhfsp.heuristics._line import makespan_of
from bhfsp.heuristics._lines import Lines, bottleneck_of, dimensions, table_for
from bhfsp.heuristics._scalar import Shop, make_shop
from bhfsp.heuristics._search.beam import beam_search, new_beam
from bhfsp.heuristics._search.flow_shop import Sides, anneal_flow_shop
from bhfsp.heuristics._search.profile import WEIGHT_SUM, Profile
from bhfsp.heuristics._search.solution import Solution, View
from bhfsp.heuristics._search.walk import BATCHES, BEST, CURRENT, GOAL, Biases, Walk, anneal
from bhfsp.heuristics._vector.flow_shop import FlowShop
from bhfsp.heuristics._vector.in_order import InOrder
from bhfsp.heuristics._vector.overtaking import Overtaking
from bhfsp.heuristics._vector.shape import Shape
from bhfsp.instances._budget import UNLIMITED
from bhfsp.instances._ticks import Array


class Walker:
    """Making one compiles what it needs, so that must happen while no other thread searches."""

    def __init__(self, lines: Lines, profile: Profile, view: View, stream: int) -> None:
        self.lines, self.profile, self.view, budget = lines, profile, view, lines.budget
        self.counted = budget.iterations < UNLIMITED
        shop = make_shop(lines.instance, view.mirrored)
        self.shape = self._shape(shop)
        self.table = table_for(shop, self.shape)
        self.line = lines.assemble(shop, self.shape, self.table)
        sequence = np.arange(len(shop.times), dtype=np.int64)
        facts = np.array([UNLIMITED, UNLIMITED, 0, 0, 0], np.int64)
        rng = new_rng(budget.seed, stream)
        self.walk = Walk(sequence, +sequence, facts, profile.kinds, rng, profile.ceiling)
        self.biases = self._biases(shop)
        self.anneal = self._annealer()
        self.makespan = ready(budget, makespan_of, self.line, sequence, len(sequence))
        self._shuffle = ready(budget, shuffle, rng, sequence)
        self._beam_search: Callable[..., int] | None = None

    def _shape(self, shop: Shop) -> Shape:
        fields = dimensions(shop, self.profile.horizon, self.profile.largest_bias)
        if self.view.overtaking:
            return Overtaking(*fields, self.view.biased)
        if self.profile.is_flow_shop:
            return FlowShop(*fields, bottleneck=0)
        return InOrder(*fields, bottleneck_of(shop).stage)

    def _biases(self, shop: Shop) -> Biases:
        stages, biased = shop.times.shape[1], self.view.biased
        current = np.zeros_like(shop.times if biased else shop.times[:0])
        table = self.table[stages : 2 * stages], self.shape.table.places
        with_choice = np.flatnonzero(np.diff(shop.first)[:-1] > 1 if biased else [])
        return Biases(current, +current, *table, with_choice, self.profile.largest_bias)

    def _annealer(self) -> Callable[..., Any]:
        """A function of the first position, the temperature and the number of batches."""
        kernel: Any = anneal
        equipment: Biases | Sides = self.biases
        if self.profile.is_flow_shop and self.lines.vector:
            shop = make_shop(self.lines.instance, not self.view.mirrored)
            kernel, equipment = (
                anneal_flow_shop,
                Sides(
                    self.lines.assemble(shop, self.shape, table_for(shop, self.shape)),
                    +self.walk.sequence,
                    +self.line.makespans,
                    *(self.lines.address(self.shape, method) for method in ("price_span", "sweep")),
                ),
            )
        return self._bound(kernel, equipment, later=(0, 0.0, 0))

    def equip_beam(self) -> None:
        if self._beam_search is None:
            step = -1 if self.view.mirrored else 1
            stage_weights = self.profile.weights[::step]
            weights = np.repeat(stage_weights, self.shape.machines)
            expand = self.lines.address(self.shape, "expand")
            self._work = self.line.shop.times @ stage_weights
            self._beam = new_beam(self.line, expand, weights, self.profile.codes)
            self._beam_search = self._bound(beam_search, self._beam, later=(0, 0))

    def _bound(self, kernel: Any, equipment: Any, later: tuple[Any, ...]) -> Callable[..., Any]:
        return ready(self.lines.budget, kernel, self.walk, self.line, equipment, *later)

    def shuffled(self) -> Solution:
        """A random sequence without biases."""
        self._shuffle()
        return Solution(0, self.view._replace(biased=False), self.walk.sequence.copy())

    def begin_afresh(self, sequence: Array) -> None:
        """Lets `best` be the best of the beams that follow, however good the start was."""
        self.walk.best_sequence[:], self.walk.facts[BEST] = sequence, self.profile.ceiling

    def beam(self, base: Array, end: int, width: int, bonus: Array) -> Array:
        """Reorders base[:end]."""
        assert self._beam_search is not None
        self.walk.sequence[:] = base
        self._beam.credits[:] = self._work + (bonus * WEIGHT_SUM).astype(np.int64)
        self._beam_search(end, width)
        return self.walk.sequence

    def go_to(self, solution: Solution) -> None:
        """Begins a walk, at a solution from any view."""
        self.walk.sequence[:] = self.walk.best_sequence[:] = solution.sequence_for(self.view)
        if self.view.biased:
            bias = solution.bias if solution.view == self.view else 0
            self.biases.current[:] = self.biases.best[:] = bias
            self.shape.table.fill(self.biases.table, self.biases.current.T)
            self.line.traced[0] = -1
        self.walk.facts[CURRENT] = self.walk.facts[BEST] = min(
            self.makespan(), self.profile.ceiling
        )

    def best(self) -> Solution:
        bias = self.biases.best.copy() if self.view.biased else None
        return Solution(int(self.walk.facts[BEST]), self.view, self.walk.best_sequence.copy(), bias)

    def clock(self) -> float:
        """Effort: batches under a budget of iterations, so that runs repeat; else seconds."""
        return int(self.walk.facts[BATCHES]) if self.counted else time.perf_counter()

    @property
    def is_over(self) -> bool:
        return bool(self.lines.stop[0] or self.walk.facts[BEST] <= self.walk.facts[GOAL])
