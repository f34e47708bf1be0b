"""The search of one window for a makespan within one limit, from both of its ends."""

import math
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from bhfsp.instances import Array, Problem
from bhfsp.jit import compile_ahead, ready, run, stop_flag
from bhfsp.proof.layers.expand import expand, new_bench
from bhfsp.proof.layers.levels import Benches, End, Level, Step
from bhfsp.proof.layers.pruning import Reserves
from bhfsp.proof.layers.replay import steps_to
from bhfsp.proof.layers.reserves import make_reserves, sources_for
from bhfsp.proof.layers.states import width_of
from bhfsp.proof.layers.window import Window
from bhfsp.solving import Task

_BRIEF_WORK = 100_000
_WORK_A_CALL = 15_000  # what Python's share of a step costs
_RESERVES_A_STATE = 256  # so many entries cost about as much as a state's children do


class Found(NamedTuple):
    """The last steps of a schedule within the limit, and all of them if there was room for that."""

    mirrored: bool
    steps: list[tuple[int, int]]
    makespan: int  # or for a window with tails, no more than it


class Refutation:
    """Grows the narrower end, under the other's reserves, until the two meet. Then one goes on.

    Once it `is_done`, nothing is `found` only if there is nothing within the limit. Otherwise, in a
    window without heads and tails, that is the optimum. The limit may be lowered at any time.
    `like` keeps the search to the schedules that end as a found one does.
    """

    def __init__(
        self, task: Task, window: Window, limit: int, memory: int, like: Found | None = None
    ) -> None:
        self.budget, self.window, self.limit, self.memory = task.budget, window, limit, memory
        self.ends = [End(window, mirrored, limit) for mirrored in (False, True)]
        if like:
            before = _precedences(len(window.times), like.steps)
            self.ends[like.mirrored] = End(window, like.mirrored, limit, before)
        self.benches = Benches(self.ends[0].shop, memory, task.budget.threads)
        self.work, self.is_done = 0, False
        self.found: Found | None = None
        self._end, self._is_alone = self.ends[like.mirrored if like else 0], like is not None
        self._step: Step | None = None
        self._reserves: Reserves | None = None
        self._reserves_key: object = None
        self._work_a_state = 1.0

    @property
    def depth(self) -> int:
        """How many of the window's layers the two ends have made."""
        return min(sum(end.stack[0].depth for end in self.ends if end.stack), self.window.depth)

    @property
    def width(self) -> int:
        return max(level.size for end in self.ends for level in (*end.stack, *end.kept))

    def advance(self, work: float) -> None:
        """Does about so much work, unless the budget ends first. It may raise `OutOfRoom`."""
        until = self.work + work
        while not self.is_done and self.work < until and self.budget.remaining:
            if step := self._step or self._begin_step():
                self._expand(step, until - self.work)
                if step.is_done:
                    self._end_step(step)

    @property
    def _free_bytes(self) -> int:
        """An eighth of the memory is for the links, and another for the reserves."""
        return self.memory * 6 // 8 - sum(end.bytes for end in self.ends) - self.benches.bytes

    def _begin_step(self) -> Step | None:
        if not self._is_alone:
            self._end = min(self.ends, key=lambda end: end.stack[-1].size)
            self._is_alone = self.depth == self.window.depth
        end, parent = self._end, self._end.stack[-1]
        if not self._update_reserves(parent):
            return None
        origin = int(np.argmax(end.window.entered[parent.depth, 1:] < len(end.window.times)))
        # A piece of a layer leaves room for its own children.
        room = self._free_bytes * (2 if parent.is_whole else 1) // 3
        self._step = Step(
            end.shop, parent, origin, room, self.memory // 8 // self.window.depth // 2
        )
        return self._step

    def _update_reserves(self, parent: Level) -> bool:
        """False if the budget ends first."""
        other = self.ends[not self._end.mirrored]
        sources = sources_for(self._end, other)
        entries = min(
            parent.size * _RESERVES_A_STATE, self.memory // 8 // other.shop.times.itemsize
        )
        bits = max(min((entries // len(sources)).bit_length() - 1, len(self.window.times)), 5)
        key = other.mirrored, [level.depth for _, level in sources], bits
        if self._reserves is None or key != self._reserves_key:
            self._reserves, self._reserves_key = None, key  # which frees the old ones first
            self._reserves = make_reserves(self.budget, other, sources, bits, len(self.benches.all))
            self.work += len(sources) * (2**bits // 16 + sources[0][1].size // 4)
        return self._reserves is not None

    def _expand(self, step: Step, work: float) -> None:
        """If the budget counts work, a step is never paused, as its threads are not repeatable."""
        stop, before, calls = stop_flag(), step.work, []
        until = math.inf if self.budget.counts_work else before + work
        is_brief = step.parent.size * self._work_a_state < _BRIEF_WORK
        for bench in self.benches.all[: 1 if is_brief else None]:
            arguments = step.shop, self._reserves, step.parent.layer, bench, stop, 0, 0, 0, 0
            call = ready(self.budget, expand, *arguments)
            calls.append(partial(step.work_on, call, bench, self.limit, stop, until))
        run(self.budget, stop, calls, is_brief=is_brief)
        if step.overflowed:
            self.benches.enlarge(self._free_bytes - step.bytes)
            step.overflowed = False
        self.work += step.work - before

    def _end_step(self, step: Step) -> None:
        end, self._step, level = self._end, None, step.level()
        self.work += _WORK_A_CALL
        self._work_a_state = 4 * step.work / step.parent.size
        self._is_alone |= step.is_full
        if not step.parent.ranges:
            end.stack.pop()
        if level and level.depth < self.window.depth:
            end.push(level)
        elif level:
            self._note_best(level)
        self.is_done |= not end.stack

    def _note_best(self, level: Level) -> None:
        shop, window = self._end.shop, self.window
        states = level.layer.states[: level.size * width_of(shop)].reshape(level.size, -1)
        makespans = states[:, shop.first[-2] : shop.first[-1]].max(axis=1)
        best = min(level.indices(), key=makespans.__getitem__)
        found = Found(self._end.mirrored, steps_to(best, level.trail), int(makespans[best]))
        self.found = min(found, self.found or found, key=lambda each: each.makespan)
        if not window.is_partial:
            self.limit = min(self.limit, self.found.makespan - 1)
        self.is_done = window.is_partial or self.limit < 0


def _precedences(jobs: int, steps: list[tuple[int, int]]) -> Array:
    """For each job from 1, the set of those that enter before it in the known last steps."""
    before, waiting = np.zeros(jobs + 1, np.int64), 0
    for job, _ in steps[::-1]:
        if job:
            waiting |= 1 << job
            before[job] = (2 << jobs) - 2 - waiting
    return before


def compile_layers_ahead(task: Task) -> None:
    compile_ahead(task.budget, expand, *_likely_arguments(task))


def are_layers_compiled(task: Task) -> bool:
    return cast(Any, expand).is_compiled(*_likely_arguments(task))


def _likely_arguments(task: Task) -> tuple[Any, ...]:
    """For a limit as large as the bound, a little above which most are."""
    window = Window.of(Problem(np.ones((1, 2), np.int64), (1, 1)), 0, 2)
    end = End(window, False, task.standing.bound.ticks)
    reserves = Reserves(end.shop.times, end.shop.twins)
    return end.shop, reserves, end.stack[0].layer, new_bench(end.shop, 1), stop_flag(), 0, 0, 0, 0
