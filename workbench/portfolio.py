"""The methods that are made of our search and our proof: either alone, or the two in turns."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from bhfsp.heuristics import Search, without_waits
from bhfsp.instances import Array, InputError, Timetable, assign_stage, positive
from bhfsp.proof import Prover, compile_explorer_ahead, fits_a_tree, pair_bound, raise_by_ends
from bhfsp.solving import Interrupted, Outcome, Task, WarmStart, paper_seconds

_MEMORY = 2000  # MB


def search(task: Task, *, start: WarmStart | None = None) -> Outcome:
    """Searches until the budget ends or the makespan meets the bound."""
    searcher = Search(task, start)
    searcher.spend(math.inf)
    return searcher.outcome()


def auto(task: Task, *, start: WarmStart | None = None, memory: float = _MEMORY) -> Outcome:
    """Searches, and gives the proof time for as long as it looks like finishing."""
    return _Turns(task, start, memory).follow(_mostly_search)


def exact(task: Task, *, start: WarmStart | None = None, memory: float = _MEMORY) -> Outcome:
    """Branch and bound, from the search's schedule, until the proof or the end of the budget."""
    return _Turns(task, start, memory).follow(_mostly_prove)


def _mostly_search(turns: "_Turns") -> None:
    whole = turns.seconds if math.isfinite(turns.seconds) else 60
    turns.searcher.spend(min(0.06 * whole, turns.usual / 4))
    turns.bound(min(0.06 * whole, 5))
    if prover := turns.prover():
        turn, left = 0.02 * whole, 0.8 * turns.seconds
        prover.prove(turn)
        # Forecasts tend to be too long, as the table prunes ever more.
        while not turns.task.is_over and left > 0.05 * whole and prover.seconds_to_go() < 5 * left:
            turn = min(1.5 * turn, left / 2)
            turns.searcher.spend(turn / 4)
            prover.prove(turn)
            left -= 1.25 * turn
        prover.raise_bound(0.02 * whole)
    turns.searcher.spend(math.inf)


def _mostly_prove(turns: "_Turns") -> None:
    turn = min(0.05 * turns.seconds, turns.usual / 30)
    turns.searcher.spend(turn)
    turns.bound(turn / 2)
    if not (prover := turns.prover()):  # then only the bounds can prove anything
        turns.bound(min(0.1 * turns.seconds, 10))
        turns.searcher.spend(math.inf)
        return
    reserve = 0.05 * turns.seconds if math.isfinite(turns.seconds) else 0
    while not turns.task.is_over and (left := turns.task.budget.remaining - reserve) > 0:
        prover.prove(min(6 * turn, left, 60))
        turns.searcher.spend(min(turn, turns.usual, left / 20))
        turn *= 2
    if prover.seconds_to_go() < 2 * reserve:
        prover.prove(reserve)
    prover.raise_bound(math.inf)


class _Turns:
    """Turns are given in seconds. Under a budget of iterations, those stand for fixed numbers of
    batches and nodes, so that the result is repeatable."""

    def __init__(self, task: Task, start: WarmStart | None, memory: float) -> None:
        if positive(memory, "memory") < 500:
            raise InputError(f"memory is in MB and must be at least 500, not {memory}")
        compile_explorer_ahead(task)
        task.standing.proved(pair_bound(task.problem))
        self.task, self.searcher, budget = task, Search(task, start), task.budget
        self.table_bytes = int((memory - 450) * 1e6)  # the rest is Python's and the compiler's
        self.usual, self.seconds = paper_seconds(task.problem), budget.time_limit
        if budget.counts_work:
            batches = budget.iterations * task.problem.num_jobs
            self.seconds = batches / self.searcher.per_second / budget.threads
        self._prover: Prover | None = None

    def bound(self, seconds: float) -> None:
        if not self.task.is_over and self.task.standing.incumbent is not None:
            raise_by_ends(self.task, self.task.standing.incumbent, seconds)

    def prover(self) -> Prover | None:
        if not self.task.is_over and fits_a_tree(self.task.problem):
            self._prover = Prover(self.task, self.table_bytes)
        return self._prover

    def follow(self, plan: Callable[["_Turns"], None]) -> Outcome:
        with suppress(Interrupted):
            plan(self)
        outcome = self.searcher.outcome()
        if self._prover is None or self._prover.moments is None or outcome.timetable is None:
            return outcome
        both = outcome.timetable, timetable_from_moments(self.task, self._prover.moments)
        return outcome._replace(timetable=min(both, key=lambda timetable: timetable.makespan))


def timetable_from_moments(task: Task, moments: Array) -> Timetable:
    stages = enumerate(task.problem.usable_machines.tolist())
    machines = [assign_stage(moments[:, s], moments[:, s + 1], count) for s, count in stages]
    return without_waits(task.budget, task.problem, Timetable(np.column_stack(machines), moments))
