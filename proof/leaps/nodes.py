"""The data of the branch and bound. docs/proofs.md argues why its rules lose no optimum.

A node is a partial schedule, seen as its machines. Each holds a job and the time from which that
may move on, or is EMPTY from a time on. Within a stage, machines are kept sorted by that time.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import copy, inline

EMPTY = -1
NEVER = 2**56

# The facts of a node. WAITING is the set of jobs that have not entered, a bit for each.
WAITING, MOVES_LEFT, CHOICE, NOW, TOUCHED = range(5)


class Shop(NamedTuple):
    times: Array
    first: Array  # stage s has the machines first[s] to first[s + 1] − 1
    heads: Array  # job × stage, and one more column: the job's work before the stage
    tails: Array  # job × stage: its work after the stage
    by_head: Array  # stage × rank: the jobs by rising head
    by_tail: Array
    kinds: Array  # job × stage: equal for jobs whose times after the stage are equal
    twins: Array  # for each job, the set of identical jobs with lower numbers
    stage_order: Array  # the busiest first, as its bound is the likeliest to prune


class Path(NamedTuple):
    """One thread's nodes, from the root to where it stands."""

    facts: Array
    job: Array
    time: Array
    work: Array  # node × stage: the work of the jobs that have yet to enter it
    start: Array  # job × stage, of the moves along the path
    least: Array  # room for the least heads and tails


def make_shop(times: Array, machines: Array) -> Shop:
    if times.shape[1] == 1:  # the branching needs a second stage to move jobs to
        times, machines = np.column_stack([times, 0 * times]), np.repeat(machines, 2)
    times, stages = np.array(times, np.int64, order="C"), times.shape[1]
    heads = np.column_stack([np.zeros(len(times), np.int64), times.cumsum(axis=1)])
    tails, rows = heads[:, -1:] - heads[:, 1:], times.tolist()
    kinds = np.empty_like(times)
    for stage in range(stages):
        rests = [row[stage + 1 :] for row in rows]
        kinds[:, stage] = [rests.index(rest) for rest in rests]
    twins = [sum(1 << k for k in range(j) if rows[k] == row) for j, row in enumerate(rows)]
    return Shop(
        times,
        np.cumsum([0, *machines], dtype=np.int64),
        heads,
        tails,
        np.argsort(heads.T, axis=1, kind="stable").copy(),
        np.argsort(tails.T, axis=1, kind="stable").copy(),
        kinds,
        np.array(twins, np.int64),
        np.argsort(-times.sum(axis=0) / machines, kind="stable"),
    )


def new_path(shop: Shop) -> Path:
    (jobs, stages), machines = shop.times.shape, shop.first[-1]
    depth = jobs * stages + 2
    path = Path(
        facts=np.zeros((depth, 5), np.int64),
        job=np.full((depth, machines), EMPTY, np.int64),
        time=np.zeros((depth, machines), np.int64),
        work=np.zeros((depth, stages), np.int64),
        start=np.zeros((jobs, stages), np.int64),
        least=np.zeros((2, machines), np.int64),
    )
    path.facts[0, [WAITING, MOVES_LEFT]] = 2**jobs - 1, jobs * stages
    path.work[0] = shop.times.sum(axis=0)
    return path


@inline
def may_enter(shop: Shop, waiting: int, job: int) -> bool:
    """Of identical jobs, the lowest number enters first."""
    return (waiting >> job) & 1 == 1 and waiting & shop.twins[job] == 0


@inline
def clone(path: Path, depth: int) -> None:
    """Makes the next node a copy of this one, with none of its children tried."""
    copy(path.facts[depth + 1], path.facts[depth])
    copy(path.job[depth + 1], path.job[depth])
    copy(path.time[depth + 1], path.time[depth])
    copy(path.work[depth + 1], path.work[depth])
    path.facts[depth + 1, CHOICE] = 0


@inline
def begin_operation(shop: Shop, path: Path, depth: int, job: int, stage: int, start: int) -> int:
    """Notes a job's start at a stage, and gives its completion."""
    path.start[job, stage] = start
    path.work[depth, stage] -= shop.times[job, stage]
    path.facts[depth, MOVES_LEFT] -= 1
    if stage == 0:
        path.facts[depth, WAITING] &= ~(1 << job)
    return start + shop.times[job, stage]


@inline
def put(shop: Shop, path: Path, depth: int, stage: int, machine: int, job: int, time: int) -> None:
    """Changes what a machine holds, and keeps its stage sorted. The last stage blocks nobody, so
    there a machine just counts as empty from the completion on."""
    jobs, times = path.job[depth], path.time[depth]
    while machine + 1 < shop.first[stage + 1] and times[machine + 1] < time:
        jobs[machine], times[machine] = jobs[machine + 1], times[machine + 1]
        machine += 1
    jobs[machine], times[machine] = EMPTY if stage + 2 == len(shop.first) else job, time


@inline
def first_empty(shop: Shop, path: Path, depth: int, stage: int) -> int:
    """The stage's machine that is empty the earliest, or −1."""
    for machine in range(shop.first[stage], shop.first[stage + 1]):
        if path.job[depth, machine] == EMPTY:
            return machine
    return -1
