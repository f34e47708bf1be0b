"""One tree of the branch and bound, on the line or on its mirror image, shared by threads."""

import math
import threading
from collections.abc import Callable

import numpy as np

from bhfsp.instances import Array, Problem
from bhfsp.jit import ready, run, stop_flag
from bhfsp.proof.leaps.explore import DEPTH, MAKESPAN, NODES, Explorer, explore, new_explorer
from bhfsp.proof.leaps.nodes import CHOICE, NEVER, make_shop
from bhfsp.proof.leaps.visited import is_crowded, new_visited, refill
from bhfsp.solving import Task

MAX_TREE_JOBS = 62  # a set of jobs, or of stages, is one integer
_MAX_PATH_WORDS = 200_000


def fits_a_tree(problem: Problem) -> bool:
    return (
        problem.num_jobs <= MAX_TREE_JOBS
        and problem.times.size * problem.usable_machines.sum() <= _MAX_PATH_WORDS
        and problem.num_stages <= MAX_TREE_JOBS
    )


class Tree:
    """Looks for a schedule within limit[0], and lowers that below each one that it finds."""

    def __init__(self, task: Task, mirrored: bool, limit: Array, table_bytes: int) -> None:
        self.task, self.mirrored, self.limit = task, mirrored, limit
        problem, step = task.problem, -1 if mirrored else 1
        self.shop = make_shop(problem.times[:, ::step], problem.usable_machines[::step])
        self.explorers: list[Explorer] = []
        self.visited = new_visited(self.shop, int(limit[0]), table_bytes)
        self._lock = threading.Lock()

    @property
    def table_bytes(self) -> int:
        return self.visited.buckets.nbytes

    def grow(self, free_bytes: int) -> None:
        """Moves a crowded table into a larger one, if there is room for both."""
        count, ways, words = self.visited.buckets.shape
        factor = min(4, free_bytes // self.table_bytes)
        if factor > 1 and is_crowded(self.visited):
            larger = self.visited._replace(
                buckets=np.zeros((factor * count, ways, words), np.int64)
            )
            stop = stop_flag()
            run(
                self.task.budget,
                stop,
                [ready(self.task.budget, refill, larger, self.visited.buckets, stop)],
            )
            self.visited = larger

    def calls(self, threads: int, nodes: int, stop: Array) -> list[Callable[[], None]]:
        """A call for each thread, which explores up to `nodes` more nodes."""
        while len(self.explorers) < threads:
            self.explorers.append(new_explorer(self.shop, self.visited, 2 if threads > 1 else 0))
        return [self._call(explorer, nodes, stop) for explorer in self.explorers]

    def _call(self, explorer: Explorer, nodes: int, stop: Array) -> Callable[[], None]:
        state, limit = explorer.state, self.limit
        arguments = explorer, self.shop, self.visited, limit, stop
        search, end = ready(self.task.budget, explore, *arguments, 0), state[NODES] + nodes

        def work() -> None:
            while state[DEPTH] >= 0 and state[NODES] < end and not stop[0]:
                search(int(end - state[NODES]))
                with self._lock:  # if the limit rose, a worse schedule could oust the best
                    limit[0] = min(limit[0], state[MAKESPAN] - 1)
                if limit[0] < self.task.standing.bound.ticks:
                    return

        return work

    @property
    def is_exhausted(self) -> bool:
        return bool(self.explorers) and all(e.state[DEPTH] < 0 for e in self.explorers)

    @property
    def nodes(self) -> int:
        return sum(int(explorer.state[NODES]) for explorer in self.explorers)

    def nodes_to_go(self) -> float:
        """A rough forecast, from how far the paths have moved across their top levels."""
        done = max(map(self._share_done, self.explorers), default=0)
        return self.nodes * (1 - done) / done if done else math.inf

    def _share_done(self, explorer: Explorer) -> float:
        if explorer.state[DEPTH] < 0:
            return 1
        done, share = 0.0, 1.0
        for facts in explorer.path.facts[: explorer.state[DEPTH]].tolist():
            tried, choices = self._choices(facts)
            share /= choices
            done += share * tried
        return done

    def _choices(self, facts: list[int]) -> tuple[int, int]:
        """How many of a node's children are behind the path, and how many there are."""
        (jobs, stages), first = self.shop.times.shape, self.shop.first.tolist()
        return max(facts[CHOICE] - 1, 0), (first[-1] + jobs) * (first[-1] + 1) * stages

    def best(self) -> tuple[int, Array] | None:
        """The best makespan found, and when each job enters each stage and leaves the last."""
        explorer = min(self.explorers, key=lambda e: e.state[MAKESPAN], default=None)
        if explorer is None or explorer.state[MAKESPAN] >= NEVER:
            return None
        stages, makespan = self.task.problem.num_stages, int(explorer.state[MAKESPAN])
        start = explorer.best_start[:, :stages]
        moment = np.column_stack([start, start[:, -1] + self.shop.times[:, stages - 1]])
        return makespan, makespan - moment[:, ::-1] if self.mirrored else moment
