"""The least time that a stage must lose while its first few jobs reach it.

On the mirrored line, that is what it loses while its last few jobs leave.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import ready, stop_flag
from bhfsp.proof.explore import DEPTH, NO_SUM_LIMIT, NODES, SUM, explore, new_explorer
from bhfsp.proof.meter import Meter, node_weight
from bhfsp.proof.nodes import can_leap, make_shop
from bhfsp.proof.visited import new_visited
from bhfsp.solving import Task

_NODES_A_SET = 20_000
_NODES_A_CALL = 1000  # what Python's share of solving a set costs, in nodes


class OutOfEffort(Exception):
    pass


class Effort(Meter):
    def __init__(self, task: Task, seconds: float) -> None:
        super().__init__(task)
        self.end = self.now + seconds

    def spend(self, nodes: int, stages: int = 0, machines: int = 0) -> None:
        self.count(nodes, stages, machines)
        if self.now > self.end or not self.task.budget.remaining:
            raise OutOfEffort


class Opening(NamedTuple):
    waste: int
    jobs: tuple[int, ...]  # that lose just so much; none if all lose more than matters


class Openings:
    """The openings of the last stage of `times`. No waste above `enough` is told apart."""

    def __init__(self, effort: Effort, times: Array, machines: Array, enough: int) -> None:
        self.effort, self.times, self.machines, self.enough = effort, times, machines, enough
        self.heads, self.work = times[:, :-1].sum(axis=1), times[:, -1]
        self.count = int(machines[-1])
        self._wastes: dict[frozenset[int], int] = {}

    def best(self, size: int, floor: int, banned: frozenset[int] = frozenset()) -> Opening:
        """The least waste of any `size` first jobs, which is known to be `floor` or more."""
        best, seen = Opening(self.enough, ()), dict[frozenset[int], int]()

        def extend(jobs: tuple[int, ...], waste: int) -> None:
            nonlocal best
            if len(jobs) == size:
                best = Opening(waste, jobs)
                return
            for job, least in self._followers(jobs, waste, banned):
                if least >= best.waste:
                    return
                members = frozenset((*jobs, job))
                if least < seen.get(members, self.enough):
                    seen[members] = least
                    if (least := max(least, self.waste(members))) < best.waste:
                        extend((*jobs, job), least)

        extend((), floor)
        return best

    def _followers(
        self, jobs: tuple[int, ...], waste: int, banned: frozenset[int]
    ) -> Iterator[tuple[int, int]]:
        """Each job that could enter next, with a quick bound on the waste; the likeliest first."""
        self.effort.spend(100 + len(self.heads) // 4)
        least = np.maximum(self.count * self.heads - self.work[list(jobs)].sum(), waste)
        if len(jobs) < self.count:
            least = np.maximum(least, self.heads + self.heads[list(jobs)].sum())
        tried = set()  # of identical jobs, the first stands for all
        for job in np.lexsort((self.heads - 2 * self.work, least)).tolist():
            if (
                job not in jobs
                and job not in banned
                and (kind := self.times[job].tobytes()) not in tried
            ):
                tried.add(kind)
                yield job, int(least[job])

    def waste(self, jobs: frozenset[int]) -> int:
        """The machine time without work before the last of these jobs enters, if they are alone."""
        if jobs not in self._wastes:
            self._wastes[jobs] = self._solve(self.times[sorted(jobs)])
        return self._wastes[jobs]

    def _solve(self, times: Array) -> int:
        if times.shape[1] == 1 or can_leap(times):
            return 0
        if len(times) == 1:
            return self.count * int(times[0, :-1].sum())
        machines = np.append(np.minimum(self.machines[:-1], len(times)), self.count)
        # A node takes longer on a larger line, and a set gets about the same time on any.
        size = len(machines), int(machines.sum())
        most = _NODES_A_SET // node_weight(*size) + 2 * times.size
        shop, work = make_shop(times, machines), int(times[:, -1].sum())
        visited, stop = new_visited(shop, 0, 0), stop_flag()
        explorer = new_explorer(shop, visited, shared_depth=NO_SUM_LIMIT)  # so no table
        limit, state = np.full(2, work + self.enough - 1, np.int64), explorer.state
        search = ready(
            self.effort.task.budget, explore, explorer, shop, visited, None, limit, stop, 0
        )
        while state[DEPTH] >= 0 and state[NODES] < most:
            search(int(most - state[NODES]))
            limit[:] = min(limit[0], state[SUM] - 1)
        self.effort.spend(_NODES_A_CALL)
        self.effort.spend(int(state[NODES]), *size)
        return int(limit[0]) + 1 - work if state[DEPTH] < 0 else 0
