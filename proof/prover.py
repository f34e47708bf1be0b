"""The proof as a whole: all the ways to raise the bound take turns, and success earns more."""

import logging
import math
from dataclasses import dataclass
from typing import Protocol

from bhfsp.instances import Array, Timetable
from bhfsp.proof.ends import Ends, compile_ends_ahead
from bhfsp.proof.layers import (
    MAX_JOBS_IN_A_SET,
    Ladder,
    Window,
    are_layers_compiled,
    compile_layers_ahead,
)
from bhfsp.proof.leaps import TreeRace, fits_a_tree
from bhfsp.proof.moves import MoveSearch, fits_moves
from bhfsp.proof.parts import parts_of
from bhfsp.solving import Task

_log = logging.getLogger("bhfsp.progress")

_WORK_A_SECOND = 25_000_000  # roughly, on one thread
_SHORTEST_TURN, _LONGEST_TURN = 0.002, 0.25  # seconds
_BRIEF = 2  # seconds of a solve, beside which the layers take long to compile
_LEADERS_WEIGHT = 4
_SMALL, _VAST = 3e9, 1e12  # numbers of groups of states, up to which a proof is likely or possible


class Way(Protocol):
    """A way to raise the bound. `work` is about the same on any computer."""

    work: int

    @property
    def is_spent(self) -> bool: ...

    def advance(self, work: float, affordable: float) -> None:
        """Does about so much work. `affordable` is the most that it can hope for in all."""

    def describe(self) -> str: ...


@dataclass(eq=False)
class _Account:
    way: Way
    weight: float
    seconds: float = 0  # as the budget measures effort
    charged: float = 0  # each turn's seconds over its weight

    @property
    def rate(self) -> float:
        return (self.way.work + _WORK_A_SECOND * 0.005) / (self.seconds + 0.005)


class Prover:
    """Proves the incumbent optimal, or finds a better schedule, or at least raises the bound."""

    def __init__(self, task: Task, memory: int) -> None:
        self.task, problem = task, task.problem
        self.whole: Ladder | TreeRace | MoveSearch | None = None
        self._accounts, self._leader = list[_Account](), list[_Account]()
        if problem.is_plain:
            self._open_for_a_plain_line(memory)
        elif fits_moves(problem):
            self.whole = MoveSearch(task, memory)
            self._accounts.append(_Account(self.whole, 1))

    def _open_for_a_plain_line(self, memory: int) -> None:
        task, problem = self.task, self.task.problem
        self._accounts.append(_Account(Ends(task), 1))
        if not _uses_layers(task):
            return
        window, parts = Window.of(problem, 0, problem.num_stages), parts_of(problem)
        weight = 16 if window.groups <= _SMALL else 1 if window.groups <= _VAST else 0.2
        own = memory * (7 if weight > 1 or not parts else 3) // 8
        if window.fits_layers:
            self.whole = Ladder(task, window, own)
        elif fits_a_tree(problem):
            self.whole = TreeRace(task, own)
        self._accounts += [_Account(self.whole, weight)] if self.whole else []
        self._accounts += [
            _Account(Ladder(task, part, (memory - own) // len(parts)), 2 / (2 + rank))
            for rank, part in enumerate(parts)
        ]

    @property
    def is_spent(self) -> bool:
        return all(account.way.is_spent for account in self._accounts)

    @property
    def moments(self) -> Array | None:
        """Of its best schedule of a plain line: when each job enters each stage, and leaves."""
        if not isinstance(self.whole, Ladder | TreeRace) or self.whole.moments is None:
            return None
        return self.whole.moments[:, : self.task.problem.num_stages + 1]

    @property
    def timetable(self) -> Timetable | None:
        """Its best of a real line."""
        return self.whole.timetable if isinstance(self.whole, MoveSearch) else None

    def may_finish_in(self, seconds: float) -> bool:
        """Forecasts tend to be too long, so this is generous."""
        return any(
            isinstance(account.way, Ladder | TreeRace | MoveSearch)
            and account.way.work_to_go() < 3 * seconds * account.rate
            for account in self._accounts
        )

    def prove(self, seconds: float, horizon: float = math.inf) -> None:
        """Works for so long. `horizon` is the most time that it will get from now on."""
        left = seconds
        while left > 0 and not self.task.is_over and not self.is_spent:
            weights = self._weights(horizon)
            account = min(weights, key=lambda account: account.charged)
            turn = min(max(account.seconds / 4, _SHORTEST_TURN), _LONGEST_TURN, left + 1e-4)
            share = weights[account] / sum(weights.values())
            spent = self._turn(account, turn, horizon * max(share, 0.5))
            account.charged += spent / weights[account]
            left, horizon = left - spent, horizon - spent

    def _weights(self, horizon: float) -> dict[_Account, float]:
        """A proof that is in reach gets nearly all. Otherwise the last to raise the bound leads."""
        weights = {each: each.weight for each in self._accounts if not each.way.is_spent}
        for account in weights:
            if account in self._leader:
                weights[account] = max(2 * account.weight, _LEADERS_WEIGHT)
            if account.way is self.whole and self.whole.work_to_go() < horizon * account.rate:
                weights[account] = 64
        return weights

    def _turn(self, account: _Account, seconds: float, horizon: float) -> float:
        way, budget, bound = account.way, self.task.budget, self.task.standing.bound
        began = budget.effort(way.work / _WORK_A_SECOND)
        way.advance(seconds * account.rate, horizon * account.rate)
        spent = max(budget.effort(way.work / _WORK_A_SECOND) - began, 1e-4)
        account.seconds += spent
        if self.task.standing.bound != bound:
            self._leader = [account]
        if account is max(self._accounts, key=lambda each: each.seconds):
            _log.info(way.describe())
        return spent


def compile_proof_ahead(task: Task) -> None:
    if task.problem.is_plain:
        (compile_layers_ahead if _uses_layers(task) else compile_ends_ahead)(task)


def _uses_layers(task: Task) -> bool:
    """A brief solve does not wait for them to compile, unless they could prove the whole line."""
    problem, budget = task.problem, task.budget
    if problem.num_jobs > MAX_JOBS_IN_A_SET:
        return False
    is_brief = budget.time_limit + budget.compiling_allowance < _BRIEF and not budget.counts_work
    is_vast = Window.of(problem, 0, problem.num_stages).groups > _VAST
    return not (is_brief and is_vast) or are_layers_compiled(task)
