"""The depth-first search of one thread. It can be paused and resumed."""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import copy, entry, peek, stopped
from bhfsp.proof.branch_events import next_by_event
from bhfsp.proof.branch_orders import next_by_order
from bhfsp.proof.nodes import MOVES_LEFT, NEVER, TARGET, WAITING, Path, Shop, new_path
from bhfsp.proof.pruning import is_hopeless
from bhfsp.proof.visited import Visited, is_dominated

DEPTH, NODES = range(2)  # a depth of −1 means finished
MAKESPAN, SUM = 2, 3  # of the last schedule found; SUM is over the last stage's free times
NO_SUM_LIMIT = 2**62


class Explorer(NamedTuple):
    path: Path
    state: Array
    best_start: Array
    packed: Array  # room to pack a node for the table
    shared_depth: int  # every thread walks the nodes down to here, and claims those below


def new_explorer(shop: Shop, visited: Visited, shared_depth: int) -> Explorer:
    path, state = new_path(shop), np.array([0, 0, NEVER, NO_SUM_LIMIT], np.int64)
    return Explorer(path, state, +path.start, +visited.buckets[0, 0], shared_depth)


@entry("the branch and bound")
def explore(
    explorer: Explorer,
    shop: Shop,
    visited: Visited,
    events: bool | None,
    limit: Array,
    stop: Array,
    nodes: int,
) -> None:
    """Looks for a schedule with MAKESPAN ≤ limit[0] and SUM ≤ limit[1], for up to `nodes` nodes.

    `events` is `shop.by_events or None`, so that only one branching is compiled.
    """
    path, state = explorer.path, explorer.state
    depth, end = state[DEPTH], state[NODES] + nodes
    while depth >= 0 and state[NODES] < end and not stopped(stop):
        if events is None:
            has_child = next_by_order(shop, path, depth)
        else:
            has_child = next_by_event(shop, path, depth)
        if not has_child:
            depth -= 1
            continue
        state[NODES] += 1
        child = path.facts[depth + 1]
        if is_hopeless(shop, path, depth + 1, peek(limit, 0), limit[1]):
            continue
        if child[MOVES_LEFT] == 0:
            state[MAKESPAN], state[SUM] = path.time[depth + 1, -1], 0
            for free in path.time[depth + 1, shop.first[-2] :]:
                state[SUM] += free
            for job in range(len(path.start)):
                copy(explorer.best_start[job], path.start[job])
            break
        # The table pays where the tree forks widely: before a job enters, and in the final drain.
        remembered = depth >= explorer.shared_depth and (child[TARGET] == 1 or child[WAITING] == 0)
        if not (remembered and is_dominated(visited, shop, path, depth + 1, explorer.packed)):
            depth += 1
    state[DEPTH] = depth
