"""The clock by which a proof's turns are measured."""

from bhfsp.instances._budget import UNLIMITED, Budget

_NODES_A_SECOND = 3_000_000  # roughly, on one thread and a small line


class Meter:
    """Seconds. Under a budget of iterations they are reckoned from nodes, so that runs repeat."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.counted, self._nodes = budget, budget.iterations < UNLIMITED, 0

    def count(self, nodes: int, stages: int, machines: int) -> None:
        self._nodes += nodes * node_weight(stages, machines)

    @property
    def now(self) -> float:
        return self._nodes / _NODES_A_SECOND if self.counted else self.budget.elapsed


def node_weight(stages: int, machines: int) -> int:
    """How many nodes of a small line one node of this line takes as long as."""
    return 1 + stages * machines // 100
