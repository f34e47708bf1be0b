"""The methods that are made of our search and our proof: either alone, or the two in turns."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from bhfsp.heuristics import Search, without_waits
from bhfsp.instances import Array, InputError, Timetable, assign_stage, best_timetable, positive
from bhfsp.proof import Prover, compile_proof_ahead, makespan_bound, pair_bound
from bhfsp.solving import Interrupted, Outcome, Task, WarmStart, paper_seconds

_MEMORY = 2000  # MB
_BASE_MEMORY = 450  # of that, for Python, the compiler and the search
_TIES = 0.04  # under a sum, the share of the time for the makespan


def search(task: Task, *, start: WarmStart | None = None) -> Outcome:
    """Searches until the budget ends or the value meets the bound."""
    searcher = Search(task, start)
    _search_to_the_end(task, searcher)
    return searcher.outcome()


def _search_to_the_end(task: Task, searcher: Search) -> None:
    problem = task.problem
    if not problem.objective.is_sum:
        searcher.spend(math.inf)
        return
    searcher.spend((1 - _TIES) * searcher.seconds_left)
    longest = min(paper_seconds(problem), 10) / 4 if task.standing.is_closed else math.inf
    searcher.break_ties(longest, makespan_bound(problem).ticks)


def auto(task: Task, *, start: WarmStart | None = None, memory: float = _MEMORY) -> Outcome:
    """Searches, and gives the proof time for as long as it looks like finishing."""
    return _Turns(task, start, memory).follow(_mostly_search)


def exact(task: Task, *, start: WarmStart | None = None, memory: float = _MEMORY) -> Outcome:
    """Searches briefly, and gives the rest to the proof, until that or the budget ends."""
    return _Turns(task, start, memory).follow(_mostly_prove)


def _mostly_search(turns: "_Turns") -> None:
    whole = turns.seconds if math.isfinite(turns.seconds) else 60
    turns.searcher.spend(min(0.06 * whole, turns.usual / 4))
    turn, left = 0.04 * whole, 0.8 * turns.seconds
    turns.prover.prove(turn, left)
    turns.searcher.spend(turn)
    turns.prover.prove(turn, left)
    while not turns.task.is_over and left > 0.05 * whole and turns.prover.may_finish_in(left):
        turn = min(1.5 * turn, left / 2)
        turns.searcher.spend(turn / 4)
        turns.prover.prove(turn, left)
        left -= 1.25 * turn
    _search_to_the_end(turns.task, turns.searcher)


def _mostly_prove(turns: "_Turns") -> None:
    budget, turn = turns.task.budget, min(0.05 * turns.seconds, turns.usual / 30)
    while not turns.task.is_over:
        turns.searcher.spend(min(turn, turns.usual, max(budget.remaining / 20, 0.003)))
        turns.prover.prove(10 * turn, budget.remaining)
        if turns.prover.is_spent:  # then only a better schedule can close the gap
            break
        turn *= 2
    _search_to_the_end(turns.task, turns.searcher)


class _Turns:
    """Turns are given in seconds. Under a budget of iterations, those stand for fixed numbers of
    batches and nodes, so that the result is repeatable."""

    def __init__(self, task: Task, start: WarmStart | None, memory: float) -> None:
        if positive(memory, "memory") < 500:
            raise InputError(f"memory is in MB and must be at least 500, not {memory}")
        compile_proof_ahead(task)
        task.standing.proved(pair_bound(task.problem))
        self.task, self.searcher, budget = task, Search(task, start), task.budget
        self.usual, self.seconds = paper_seconds(task.problem), budget.time_limit
        if budget.counts_work:
            batches = budget.iterations * task.problem.num_jobs
            self.seconds = batches / self.searcher.per_second / budget.threads
        self.prover = Prover(task, int((memory - _BASE_MEMORY) * 1e6))

    def follow(self, plan: Callable[["_Turns"], None]) -> Outcome:
        with suppress(Interrupted):
            plan(self)
        outcome, own = self.searcher.outcome(), self.prover.timetable
        if self.prover.moments is not None:
            own = timetable_from_moments(self.task, self.prover.moments)
        return outcome._replace(timetable=best_timetable(self.task.problem, outcome.timetable, own))


def timetable_from_moments(task: Task, moments: Array) -> Timetable:
    stages = enumerate(task.problem.usable_machines.tolist())
    machines = [assign_stage(moments[:, s], moments[:, s + 1], count) for s, count in stages]
    return without_waits(task.budget, task.problem, Timetable(np.column_stack(machines), moments))
