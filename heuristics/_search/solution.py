"""What the search passes around, and how it becomes a schedule."""

from typing import NamedTuple

import numpy as np

from bhfsp._jit.running import run_to_the_end
from bhfsp.heuristics._decode import schedule_of
from bhfsp.heuristics._earliest import earliest_schedule
from bhfsp.heuristics._pools import decode_pools
from bhfsp.heuristics._scalar import make_shop
from bhfsp.instances._budget import Budget
from bhfsp.instances._instance import Instance
from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import Array


class View(NamedTuple):
    """A way to read a sequence: the decoder, and the end of the line that it starts from."""

    overtaking: bool
    mirrored: bool
    biased: bool = False


class Solution(NamedTuple):
    makespan: int
    view: View
    sequence: Array  # in the order of entry to the view's own line
    bias: Array | None = None
    bonus: Array | None = None  # what beam searches have learnt of the jobs

    def sequence_for(self, view: View) -> Array:
        return self.sequence if view.mirrored == self.view.mirrored else self.sequence[::-1]


def schedule_of_solution(budget: Budget, instance: Instance, solution: Solution) -> Schedule:
    overtaking, mirrored, _ = solution.view
    if not overtaking:
        return schedule_of(budget, instance, solution.sequence, mirrored)
    shop = make_shop(instance, mirrored)
    machine, start = np.empty((2, *shop.times.shape), np.int64)
    bias = shop.times[:0] if solution.bias is None else solution.bias
    makespan = run_to_the_end(budget, decode_pools, shop, +solution.sequence, bias, machine, start)
    if mirrored:
        moment = makespan - np.column_stack([start, start[:, -1] + shop.times[:, -1]])[:, ::-1]
        return earliest_schedule(budget, machine[:, ::-1], moment)
    return Schedule._from_ticks(instance, machine, start)
