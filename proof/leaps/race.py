"""Two trees, on the line and on its mirror, of which the more promising gets the threads."""

import math

import numpy as np

from bhfsp.instances import Array, in_unit
from bhfsp.jit import run, stop_flag
from bhfsp.proof.leaps.tree import Tree
from bhfsp.solving import Bound, Task

_MOST_THREADS = 32
_FIRST_TABLE = 4_000_000  # bytes; a large table takes longer to clear than a small proof takes


class TreeRace:
    """Proves the incumbent optimal, or finds a better schedule: `moments`."""

    def __init__(self, task: Task, memory: int) -> None:
        self.task, self.memory, self.work = task, memory, 0
        self.threads = 1 if task.budget.counts_work else min(task.budget.threads, _MOST_THREADS)
        self.moments: Array | None = None
        self._limit = np.array([self._incumbent - 1], np.int64)
        table_bytes = min(_FIRST_TABLE, memory // 4)
        self._trees = [Tree(task, mirrored, self._limit, table_bytes) for mirrored in (False, True)]
        self._work_a_node = (
            8 + task.problem.num_stages * int(task.problem.usable_machines.sum()) // 12
        )

    @property
    def _incumbent(self) -> int:
        """Without a schedule, one more than running all operations in turn would take."""
        best = self.task.standing.incumbent
        return int(self.task.problem.times.sum()) + 1 if best is None else best

    @property
    def is_spent(self) -> bool:
        return self.task.standing.is_closed

    def work_to_go(self) -> float:
        return min(tree.nodes_to_go() for tree in self._trees) * self._work_a_node

    def describe(self) -> str:
        nodes = sum(tree.nodes for tree in self._trees)
        return f"trying {in_unit(self._limit[0], self.task.scale)}: {nodes:,} nodes"

    def advance(self, work: float, affordable: float = math.inf) -> None:
        self._limit[0] = min(self._limit[0], self._incumbent - 1)
        lagging, leading = sorted(self._trees, key=lambda tree: tree.nodes)
        # The forecasts are rough, so neither tree is starved.
        starved = lagging.nodes < max(min(leading.nodes, 200_000), leading.nodes // 20)
        tree = lagging if starved else min(self._trees, key=Tree.nodes_to_go)
        tree.grow(self.memory - sum(other.table_bytes for other in self._trees))
        before, stop = tree.nodes, stop_flag()
        nodes = max(int(work / self._work_a_node / self.threads), 100)
        run(self.task.budget, stop, tree.calls(self.threads, nodes, stop))
        self.work += (tree.nodes - before + 1) * self._work_a_node
        if (best := tree.best()) and best[0] < self._incumbent:
            self.moments = best[1]
            self.task.standing.found(best[0])
        if tree.is_exhausted:
            self.task.standing.proved(Bound(self._incumbent, "branch and bound"))
