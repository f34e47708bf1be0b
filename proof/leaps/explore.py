"""The depth-first search of one thread. It can be paused and resumed."""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import copy, entry, peek, stopped
from bhfsp.proof.leaps.branching import next_child
from bhfsp.proof.leaps.nodes import MOVES_LEFT, NEVER, Path, Shop, new_path
from bhfsp.proof.leaps.pruning import is_hopeless
from bhfsp.proof.leaps.visited import Visited, is_dominated

DEPTH, NODES = range(2)  # a depth of −1 means finished
MAKESPAN = 2  # of the last schedule found


class Explorer(NamedTuple):
    path: Path
    state: Array
    best_start: Array
    packed: Array  # room to pack a node for the table
    shared_depth: int  # every thread walks the nodes down to here, and claims those below


def new_explorer(shop: Shop, visited: Visited, shared_depth: int) -> Explorer:
    path, state = new_path(shop), np.array([0, 0, NEVER], np.int64)
    return Explorer(path, state, +path.start, +visited.buckets[0, 0], shared_depth)


@entry("the branch and bound")
def explore(
    explorer: Explorer,
    shop: Shop,
    visited: Visited,
    limit: Array,
    stop: Array,
    nodes: int,
) -> None:
    """Looks for a schedule within limit[0], for up to `nodes` nodes."""
    path, state = explorer.path, explorer.state
    depth, end = state[DEPTH], state[NODES] + nodes
    while depth >= 0 and state[NODES] < end and not stopped(stop):
        if not next_child(shop, path, depth):
            depth -= 1
            continue
        state[NODES] += 1
        child = path.facts[depth + 1]
        if is_hopeless(shop, path, depth + 1, peek(limit, 0)):
            continue
        if child[MOVES_LEFT] == 0:
            state[MAKESPAN] = path.time[depth + 1, -1]
            for job in range(len(path.start)):
                copy(explorer.best_start[job], path.start[job])
            break
        remembered = depth >= explorer.shared_depth
        if not (remembered and is_dominated(visited, shop, path, depth + 1, explorer.packed)):
            depth += 1
    state[DEPTH] = depth
