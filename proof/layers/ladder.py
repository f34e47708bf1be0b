"""Refuting ever higher limits on one window. Each gives a bound, and a forecast for the next."""

import math

from bhfsp.instances import Array, in_unit
from bhfsp.proof.layers.levels import OutOfRoom
from bhfsp.proof.layers.refutation import Found, Refutation
from bhfsp.proof.layers.replay import replay
from bhfsp.proof.layers.window import Window
from bhfsp.solving import UNLIMITED, Bound, Task

_GROWTH = 5  # of the work from one limit to the next, as planned
_JUMP = 40  # with so little growth left, the last limit is next
_WORK_A_GROUP = 100
_FIRST_STRIDES = 12  # that the gap is divided into, before anything is known
_LONGEST_STRIDE = 0.04  # as a share of the bound, since a limit far above the optimum is ruinous


class Ladder:
    """`ceiling` is a makespan that the window is known to allow: no higher bound can come of it."""

    def __init__(self, task: Task, window: Window, memory: int) -> None:
        self.task, self.window, self.memory = task, window, memory
        self.ceiling, self.work = UNLIMITED, 0
        self.moments: Array | None = None  # of the best schedule of the window
        self.refutation: Refutation | None = None
        self._refuted: list[tuple[int, int]] = []  # limits, each with its work
        self._like: Found | None = None
        self._too_wide = UNLIMITED  # a limit for which the memory was too small

    @property
    def source(self) -> str:
        return "a part of the line" if self.window.is_partial else "branch and bound"

    @property
    def top(self) -> int:
        """The highest limit that is worth refuting."""
        everything = self.window.times.sum() + self.window.heads.max() + self.window.tails.max()
        incumbent = self.task.standing.incumbent
        known = int(everything) + 1 if incumbent is None else incumbent
        return min(self.ceiling, self._too_wide, known) - 1

    @property
    def is_spent(self) -> bool:
        return self.top < self.task.standing.bound.ticks

    def forecast(self, limit: int) -> float:
        """The work of refuting a limit. It tends to be too high, as the growth slows."""
        if len(self._refuted) < 2:
            return math.inf
        last, work = self._refuted[-1]
        return work * math.exp(min((limit - last) * self._slope, 200))

    def work_to_go(self) -> float:
        """To refute all below the incumbent. Without a forecast, only a small window has hope."""
        if self.is_spent or self.top + 1 < (self.task.standing.incumbent or 0):
            return math.inf
        if len(self._refuted) < 2:
            return self.window.groups * _WORK_A_GROUP
        return self.forecast(self.top)

    def describe(self) -> str:
        if not (now := self.refutation):
            return self.source
        limit, part = in_unit(now.limit, self.task.scale), " on a part" * self.window.is_partial
        return f"trying {limit}{part}: layer {now.depth}/{self.window.depth}, {now.width:,} wide"

    def advance(self, work: float, affordable: float = math.inf) -> None:
        """Does about so much work. No limit is begun that looks like taking above `affordable`."""
        until = self.work + work
        while self.work < until and not self.is_spent and self.task.budget.remaining:
            refutation = self._current(affordable)
            before = refutation.work
            try:
                refutation.advance(until - self.work)
            except OutOfRoom:
                self._too_wide, self.refutation = refutation.limit, None
            self.work += refutation.work - before
            affordable -= refutation.work - before
            self._take_result(refutation)

    def _current(self, affordable: float) -> Refutation:
        current = self.refutation
        if current is None or (
            current.limit < self.task.standing.bound.ticks and not current.found
        ):
            self.refutation = None  # which frees its memory first
            limit = self._within_reach(self._next_limit(affordable))
            like = self._like if self._like and self._like.makespan <= limit else None
            current = self.refutation = Refutation(self.task, self.window, limit, self.memory, like)
        current.limit = min(current.limit, self.top)
        return current

    @property
    def _slope(self) -> float:
        (lower, less), (higher, more) = self._refuted[-2:]
        return max(math.log(more / less), 0.1) / (higher - lower)

    def _within_reach(self, limit: int) -> int:
        bound = self.task.standing.bound.ticks
        longest = int(_LONGEST_STRIDE * bound) + 1
        # The work flattens towards the top, so a limit close below would be paid for twice.
        if limit < self.top or limit > bound + 2 * longest:
            limit = min(limit, bound + longest)
        return min(limit, (bound + self._too_wide) // 2)

    def _next_limit(self, affordable: float) -> int:
        bound, top = self.task.standing.bound.ticks, self.top
        if self._like or not self._refuted:
            return bound
        last, work = self._refuted[-1]
        if len(self._refuted) == 1:
            stride = min((top - last) / _FIRST_STRIDES, _LONGEST_STRIDE / 6 * bound)
            return min(max(last + int(stride), bound), top)
        stride = min(math.log(_GROWTH) / self._slope, 3 * (last - self._refuted[-2][0]))
        if self.forecast(top) <= min(_JUMP * work, affordable):
            return top
        if affordable < _GROWTH**2 * work:  # then this is the last, and may take most of the rest
            stride = math.log(max(0.8 * affordable / work, 1)) / self._slope
        return top if stride > 0.6 * (top - last) else min(max(last + round(stride), bound), top)

    def _take_result(self, refutation: Refutation) -> None:
        found, standing = refutation.found, self.task.standing
        if found and len(found.steps) == self.window.depth:
            self._keep(found)
        if not refutation.is_done:
            return
        self.refutation, was_free = None, self._like is None
        if found and self.window.is_partial:
            self.ceiling = min(self.ceiling, refutation.limit)
        elif was_free:
            standing.proved(Bound(refutation.limit + 1, self.source))
            if not found and refutation.limit > (self._refuted or [(-1, 0)])[-1][0]:
                self._refuted.append((refutation.limit, refutation.work))
        if found and len(found.steps) < self.window.depth and not self.window.is_partial:
            if self._like and len(found.steps) <= len(self._like.steps):
                self._too_wide = found.makespan  # to get the rest of the steps
            self._like = found

    def _keep(self, found: Found) -> None:
        window = self.window.mirror if found.mirrored else self.window
        moments = replay(window, found.steps)
        makespan = int((moments[:, -1] + window.tails).max())
        if makespan < self.ceiling:
            self.ceiling = makespan
            self.moments = makespan - moments[:, ::-1] if found.mirrored else moments
            if not self.window.is_partial:
                self.task.standing.found(makespan)
