"""The methods `auto` and `exact`, in which the search and the proof take turns."""

import math

import numpy as np

from bhfsp.heuristics._earliest import earliest_schedule
from bhfsp.heuristics._search.portfolio import Search
from bhfsp.heuristics._search.recipes import BATCHES_A_SECOND
from bhfsp.heuristics._search.start import Start
from bhfsp.instances._assignment import assign_stage
from bhfsp.instances._budget import UNLIMITED, Budget, Outcome, paper_seconds
from bhfsp.instances._errors import InputError, positive
from bhfsp.instances._instance import Instance
from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import Array
from bhfsp.proof._ends import raise_by_ends
from bhfsp.proof._pairs import pair_bound
from bhfsp.proof._prover import NODES_A_SECOND, Prover
from bhfsp.proof._tree import fits_a_tree

_MEMORY = 2000  # MB


def auto(
    instance: Instance, budget: Budget, *, start: Start | None = None, memory: float = _MEMORY
) -> Outcome:
    """Searches, and gives the proof time for as long as it looks like finishing."""
    turns = _Turns(budget, start, memory)
    whole = turns.seconds if math.isfinite(turns.seconds) else 60
    turns.open(min(0.06 * whole, turns.usual), bounding=min(0.08 * whole, 5))
    if prover := turns.prover():
        turn, left = 0.03 * whole, 0.8 * turns.seconds
        turns.prove(turn)
        while not turns.is_over and prover.seconds_to_go() < 3 * min(left, budget.remaining):
            turn = min(1.5 * turn, left / 2)
            turns.search(turn / 4)
            turns.prove(turn)
            left -= 1.25 * turn
            if left < 0.05 * whole:
                break
        prover.raise_bound(0.03 * whole * NODES_A_SECOND)
    turns.search(math.inf)
    return turns.outcome()


def exact(
    instance: Instance, budget: Budget, *, start: Start | None = None, memory: float = _MEMORY
) -> Outcome:
    """Branch and bound, from the search's schedule, until the proof or the end of the budget."""
    turns = _Turns(budget, start, memory)
    turn = min(0.05 * turns.seconds, turns.usual / 20)
    turns.open(turn, bounding=turn / 2)
    prover = turns.prover()
    while prover and not turns.is_over:
        # Keep a last share of the time to raise the bound, unless the proof is all but done.
        left = (
            budget.remaining - 0.08 * budget.time_limit
            if math.isfinite(turns.seconds)
            else math.inf
        )
        if left < 0.01 and prover.seconds_to_go() > budget.remaining:
            prover.raise_bound(
                math.inf if budget.remaining < 0.1 else budget.remaining * NODES_A_SECOND
            )
            continue
        turns.prove(min(4 * turn, max(left / 2, 0.02)))
        turns.search(min(turn, turns.usual / 2, max(left, 0) / 8))
        turn *= 2
    if not turns.is_over:  # too large for a tree: only the bounds can prove anything
        turns.open(0, bounding=min(0.1 * turns.seconds, 10))
        turns.search(math.inf)
    return turns.outcome()


class _Turns:
    """Turns are given in seconds. Under a budget of iterations, those stand for fixed numbers of
    batches and nodes, and the proof keeps to one thread, so that the result is repeatable."""

    def __init__(self, budget: Budget, start: Start | None, memory: float) -> None:
        if positive(memory, "memory") < 500:
            raise InputError(f"memory is in MB and must be at least 500, not {memory}")
        self.budget, self.searcher = budget, Search(budget, start)
        self.table_bytes = int((memory - 450) * 1e6)  # the rest is Python's and the compiler's
        self.usual, self.seconds = paper_seconds(budget.instance), budget.time_limit
        self.proof_threads = budget.threads
        if budget.iterations < UNLIMITED:
            batches = budget.iterations * budget.instance.num_jobs
            self.seconds, self.proof_threads = batches / BATCHES_A_SECOND / budget.threads, 1
        self._prover: Prover | None = None

    @property
    def is_over(self) -> bool:
        return self.searcher.is_over

    def open(self, searching: float, bounding: float) -> None:
        budget = self.budget
        budget.proved(pair_bound(budget.instance))
        self.search(searching)
        if not self.is_over and budget.best is not None:
            raise_by_ends(budget, budget.best, bounding * NODES_A_SECOND)

    def prover(self) -> Prover | None:
        if not self.is_over and fits_a_tree(self.budget.instance):
            self._prover = Prover(self.budget, self.table_bytes, self.proof_threads)
        return self._prover

    def search(self, seconds: float) -> None:
        self.searcher.spend(seconds * self.budget.threads * self.searcher.per_second)

    def prove(self, seconds: float) -> None:
        assert self._prover is not None
        self._prover.prove(seconds * self.proof_threads * NODES_A_SECOND)

    def outcome(self) -> Outcome:
        outcome, moments = self.searcher.outcome(), self._prover and self._prover.moments
        if moments is None:
            return outcome
        assert outcome.schedule is not None
        schedules = outcome.schedule, schedule_from_moments(self.budget, moments)
        return outcome._replace(schedule=min(schedules, key=lambda schedule: schedule.makespan))


def schedule_from_moments(budget: Budget, moments: Array) -> Schedule:
    stages = enumerate(budget.instance._usable_machines().tolist())
    machines = [assign_stage(moments[:, s], moments[:, s + 1], count) for s, count in stages]
    return earliest_schedule(budget, np.column_stack(machines), moments)
