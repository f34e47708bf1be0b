"""The methods `auto` and `exact`, in which the search and the proof take turns."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from bhfsp.heuristics._earliest import earliest_schedule
from bhfsp.heuristics._search.portfolio import Search
from bhfsp.heuristics._search.recipes import BATCHES_A_SECOND
from bhfsp.heuristics._search.start import Start
from bhfsp.instances._assignment import assign_stage
from bhfsp.instances._budget import UNLIMITED, Budget, Interrupted, Outcome, paper_seconds
from bhfsp.instances._errors import InputError, positive
from bhfsp.instances._instance import Instance
from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import Array
from bhfsp.proof._ends import raise_by_ends
from bhfsp.proof._pairs import pair_bound
from bhfsp.proof._prover import Prover
from bhfsp.proof._tree import compile_explorer_ahead, fits_a_tree

_MEMORY = 2000  # MB


def auto(
    instance: Instance, budget: Budget, *, start: Start | None = None, memory: float = _MEMORY
) -> Outcome:
    """Searches, and gives the proof time for as long as it looks like finishing."""
    return _Turns(budget, start, memory).follow(_mostly_search)


def exact(
    instance: Instance, budget: Budget, *, start: Start | None = None, memory: float = _MEMORY
) -> Outcome:
    """Branch and bound, from the search's schedule, until the proof or the end of the budget."""
    return _Turns(budget, start, memory).follow(_mostly_prove)


def _mostly_search(turns: "_Turns") -> None:
    whole = turns.seconds if math.isfinite(turns.seconds) else 60
    turns.search(min(0.06 * whole, turns.usual / 4))
    turns.bound(min(0.06 * whole, 5))
    if prover := turns.prover():
        turn, left = 0.02 * whole, 0.8 * turns.seconds
        prover.prove(turn)
        # Forecasts tend to be too long, as the table prunes ever more.
        while not turns.is_over and left > 0.05 * whole and prover.seconds_to_go() < 5 * left:
            turn = min(1.5 * turn, left / 2)
            turns.search(turn / 4)
            prover.prove(turn)
            left -= 1.25 * turn
        prover.raise_bound(0.02 * whole)
    turns.search(math.inf)


def _mostly_prove(turns: "_Turns") -> None:
    turn = min(0.05 * turns.seconds, turns.usual / 30)
    turns.search(turn)
    turns.bound(turn / 2)
    if not (prover := turns.prover()):  # then only the bounds can prove anything
        turns.bound(min(0.1 * turns.seconds, 10))
        turns.search(math.inf)
        return
    reserve = 0.05 * turns.seconds if math.isfinite(turns.seconds) else 0
    while not turns.is_over and (left := turns.budget.remaining - reserve) > 0:
        prover.prove(min(6 * turn, left, 60))
        turns.search(min(turn, turns.usual, left / 20))
        turn *= 2
    if prover.seconds_to_go() < 2 * reserve:
        prover.prove(reserve)
    prover.raise_bound(math.inf)


class _Turns:
    """Turns are given in seconds. Under a budget of iterations, those stand for fixed numbers of
    batches and nodes, so that the result is repeatable."""

    def __init__(self, budget: Budget, start: Start | None, memory: float) -> None:
        if positive(memory, "memory") < 500:
            raise InputError(f"memory is in MB and must be at least 500, not {memory}")
        compile_explorer_ahead(budget)
        budget.proved(pair_bound(budget.instance))
        self.budget, self.searcher = budget, Search(budget, start)
        self.table_bytes = int((memory - 450) * 1e6)  # the rest is Python's and the compiler's
        self.usual, self.seconds = paper_seconds(budget.instance), budget.time_limit
        if budget.iterations < UNLIMITED:
            batches = budget.iterations * budget.instance.num_jobs
            self.seconds = batches / BATCHES_A_SECOND / budget.threads
        self._prover: Prover | None = None

    @property
    def is_over(self) -> bool:
        return self.searcher.is_over

    def search(self, seconds: float) -> None:
        self.searcher.spend(seconds * self.budget.threads * self.searcher.per_second)

    def bound(self, seconds: float) -> None:
        if not self.is_over and self.budget.best is not None:
            raise_by_ends(self.budget, self.budget.best, seconds)

    def prover(self) -> Prover | None:
        if not self.is_over and fits_a_tree(self.budget.instance):
            self._prover = Prover(self.budget, self.table_bytes)
        return self._prover

    def follow(self, plan: Callable[["_Turns"], None]) -> Outcome:
        with suppress(Interrupted):
            plan(self)
        outcome = self.searcher.outcome()
        if self._prover is None or self._prover.moments is None or outcome.schedule is None:
            return outcome
        schedules = outcome.schedule, schedule_from_moments(self.budget, self._prover.moments)
        return outcome._replace(schedule=min(schedules, key=lambda schedule: schedule.makespan))


def schedule_from_moments(budget: Budget, moments: Array) -> Schedule:
    stages = enumerate(budget.instance._usable_machines().tolist())
    machines = [assign_stage(moments[:, s], moments[:, s + 1], count) for s, count in stages]
    return earliest_schedule(budget, np.column_stack(machines), moments)
