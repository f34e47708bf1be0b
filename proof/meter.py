"""A proof's effort."""

from bhfsp.solving import Task

_NODES_A_SECOND = 3_000_000  # roughly, on one thread and a small line


class Meter:
    """Counts nodes, and reckons them as seconds for a budget that counts work."""

    def __init__(self, task: Task) -> None:
        self.task, self._nodes = task, 0

    def count(self, nodes: int, stages: int, machines: int) -> None:
        self._nodes += nodes * node_weight(stages, machines)

    @property
    def now(self) -> float:
        return self.task.budget.effort(self._nodes / _NODES_A_SECOND)


def node_weight(stages: int, machines: int) -> int:
    """How many nodes of a small line one node of this line takes as long as."""
    return 1 + stages * machines // 100
