"""The branch and bound as a whole: two trees, of which the more promising gets the threads."""

import numpy as np

from bhfsp._jit.running import run, stop_flag
from bhfsp.instances._budget import Budget
from bhfsp.instances._result import Bound
from bhfsp.instances._ticks import Array
from bhfsp.proof._explore import NO_SUM_LIMIT
from bhfsp.proof._tree import Tree

NODES_A_SECOND = 4_000_000  # roughly, on one thread
_SOURCE = "branch and bound"
_MOST_THREADS = 32
_SMALL_TABLE = 4_000_000  # bytes; a large table takes longer to clear than a small proof takes
_TABLE_BYTES_A_SECOND = 16_000_000


class Prover:
    """Proves the budget's best makespan optimal, or finds a better schedule: `moments`."""

    def __init__(self, budget: Budget, memory_bytes: int, threads: int) -> None:
        self.budget, self.memory_bytes, self.threads = (
            budget,
            memory_bytes,
            min(threads, _MOST_THREADS),
        )
        self.moments: Array | None = None
        self.nodes = 0
        self._limit = self._limit_of(self._incumbent - 1)
        self._trees = self._plant(self._limit, min(_SMALL_TABLE, memory_bytes // 2))
        self._has_grown = False

    @property
    def _incumbent(self) -> int:
        """Without a schedule, one more than running all operations in turn would take."""
        best = self.budget.best
        return int(self.budget.instance.ticks.sum()) + 1 if best is None else best

    @property
    def is_over(self) -> bool:
        return self.budget.is_closed or not self.budget.remaining

    def seconds_to_go(self) -> float:
        return min(tree.nodes_to_go() for tree in self._trees) / NODES_A_SECOND / self.threads

    def prove(self, nodes: float) -> None:
        """Goes on for about so many nodes."""
        end = self.nodes + nodes
        while self.nodes < end and not self.is_over:
            self._limit[0] = min(self._limit[0], self._incumbent - 1)
            lagging, leading = sorted(self._trees, key=lambda tree: tree.nodes)
            # The forecasts are rough, so neither tree is starved.
            starved = lagging.nodes < max(100_000, leading.nodes // 12)
            tree = lagging if starved else min(self._trees, key=Tree.nodes_to_go)
            step = min(max(20_000, self.nodes // 8), 4_000_000, end - self.nodes)
            if self._work(tree, int(step) + 1):
                self.budget.proved(Bound(self._incumbent, _SOURCE))
            elif self.nodes > 1_000_000 and not self._has_grown:
                self._grow()

    def raise_bound(self, nodes: float) -> None:
        """Refutes makespans just above the bound, which is far easier than the full proof."""
        budget, end = self.budget, self.nodes + nodes
        stride = max(1, (self._incumbent - budget.bound.ticks) // 8)
        while self.nodes < end and not self.is_over:
            target = min(budget.bound.ticks + stride, self._incumbent) - 1
            limit = self._limit_of(target)
            trees, refuted = self._plant(limit, min(_SMALL_TABLE, self.memory_bytes // 8)), False
            give_up, step = end if stride == 1 else (self.nodes + end) / 2, 5000
            while self.nodes < give_up and not (refuted or self.is_over):
                refuted = any(self._work(tree, step) for tree in trees)
                step += step // 4
            if refuted:
                budget.proved(Bound(min(target + 1, self._incumbent), _SOURCE))
            else:
                stride = max(1, stride // 4)

    def _work(self, tree: Tree, nodes: int) -> bool:
        """True once the tree has nothing left to offer."""
        before, stop = tree.nodes, stop_flag()
        run(self.budget, stop, tree.tasks(self.threads, -(-nodes // self.threads), stop))
        self.nodes += max(tree.nodes - before, 1)
        if (best := tree.best()) and best[0] < self._incumbent:
            self.moments = best[1]
            self.budget.found(best[0])
        return tree.is_exhausted

    def _grow(self) -> None:
        useful = self.budget.remaining * self.threads * _TABLE_BYTES_A_SECOND
        for tree in self._trees:
            tree.resize(int(min(self.memory_bytes * 3 // 8, max(useful, _SMALL_TABLE))))
        self._has_grown = True

    def _plant(self, limit: Array, table_bytes: int) -> list[Tree]:
        return [Tree(self.budget, mirrored, limit, table_bytes) for mirrored in (False, True)]

    @staticmethod
    def _limit_of(makespan: int) -> Array:
        return np.array([makespan, NO_SUM_LIMIT], np.int64)
