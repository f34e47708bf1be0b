"""The branch and bound as a whole: two trees, of which the more promising gets the threads."""

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import run, stop_flag
from bhfsp.proof.explore import NO_SUM_LIMIT
from bhfsp.proof.meter import Meter
from bhfsp.proof.tree import Tree
from bhfsp.solving import Bound, Task

_SOURCE = "branch and bound"
_MOST_THREADS = 32
_FIRST_TABLE = 4_000_000  # bytes; a large table takes longer to clear than a small proof takes
_LONGEST_STEP = 0.5  # seconds between two looks at the forecasts and the tables


class Prover:
    """Proves the incumbent optimal, or finds a better schedule: `moments`."""

    def __init__(self, task: Task, memory_bytes: int) -> None:
        self.task, self.memory_bytes, self.meter = task, memory_bytes, Meter(task)
        self.threads = 1 if task.budget.counts_work else min(task.budget.threads, _MOST_THREADS)
        self.moments: Array | None = None
        self._nodes, self._seconds = 100, 0.001  # so far, with a cautious guess to begin with
        self._trees = self._plant(self._incumbent - 1)

    @property
    def _incumbent(self) -> int:
        """Without a schedule, one more than running all operations in turn would take."""
        best = self.task.standing.incumbent
        return int(self.task.problem.times.sum()) + 1 if best is None else best

    def seconds_to_go(self) -> float:
        return min(tree.nodes_to_go() for tree in self._trees) * self._seconds / self._nodes

    def prove(self, seconds: float) -> None:
        end = self.meter.now + seconds
        while self.meter.now < end and not self.task.is_over:
            lagging, leading = sorted(self._trees, key=lambda tree: tree.nodes)
            leading.limit[0] = min(leading.limit[0], self._incumbent - 1)
            # The forecasts are rough, so neither tree is starved.
            starved = lagging.nodes < max(min(leading.nodes, 200_000), leading.nodes // 20)
            tree = lagging if starved else min(self._trees, key=Tree.nodes_to_go)
            tree.grow(self.memory_bytes - sum(other.table_bytes for other in self._trees))
            if self._work(tree, min(self._seconds / 16 + 0.002, end - self.meter.now)):
                self.task.standing.proved(Bound(self._incumbent, _SOURCE))

    def raise_bound(self, seconds: float) -> None:
        """Refutes makespans just above the bound, which is far easier than the full proof."""
        task, meter, end = self.task, self.meter, self.meter.now + seconds
        stride = max(1, (self._incumbent - task.standing.bound.ticks) // 8)
        while meter.now < end and not self.task.is_over:
            target, began = min(task.standing.bound.ticks + stride, self._incumbent) - 1, meter.now
            trees, refuted = self._plant(target), False
            give_up = end if stride == 1 else (began + end) / 2
            while meter.now < give_up and not (refuted or self.task.is_over):
                step = min((meter.now - began) / 8 + 0.001, (give_up - meter.now) / 2)
                refuted = any(self._work(tree, step) for tree in trees)
            if refuted:
                task.standing.proved(Bound(min(target + 1, self._incumbent), _SOURCE))
            else:
                stride = max(1, stride // 4)

    def _work(self, tree: Tree, seconds: float) -> bool:
        """True once the tree has nothing left to offer."""
        nodes = int(min(seconds, _LONGEST_STEP) * self._nodes / self._seconds / self.threads)
        stop = stop_flag()
        calls = tree.calls(self.threads, max(nodes, 100), stop)
        before, began = tree.nodes, self.meter.now
        run(self.task.budget, stop, calls)
        first = tree.shop.first
        self.meter.count(tree.nodes - before + 1, len(first) - 1, int(first[-1]))
        self._nodes += tree.nodes - before
        self._seconds += self.meter.now - began
        if (best := tree.best()) and best[0] < self._incumbent:
            self.moments = best[1]
            self.task.standing.found(best[0])
        return tree.is_exhausted

    def _plant(self, makespan: int) -> list[Tree]:
        """A tree for the line and one for its mirror, which share their limit."""
        limit = np.array([makespan, NO_SUM_LIMIT], np.int64)
        table_bytes = min(_FIRST_TABLE, self.memory_bytes // 4)
        return [Tree(self.task, mirrored, limit, table_bytes) for mirrored in (False, True)]
