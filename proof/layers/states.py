"""A state of the layers, and the line as their kernels see it. docs/proofs.md argues the rules.

A state is a row of small integers: a time for each machine, the held jobs, and the mover. Jobs
count from 1 here, so that 0 is NOBODY. The jobs that wait are the same for a group of states.

The first and the last stage hold no job: their times are when their machines are free, in rising
order but for what `tighten` raises. A stage between them has a free machine, and then m − 1 that
hold jobs, by rising number. Such a machine's time is when its job is ready to move on. Within a
step, the mover has taken the free machine of one stage.
"""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import Function, Memory, Value, inline, traced
from bhfsp.proof.layers.window import Window

NOBODY = 0
LANES = 32  # of jobs in a vector, and of states in a block of a front


class Shop(NamedTuple):
    times: Array  # stage × job, padded to whole vectors
    after: Array  # stage × job: its least time from the end of the stage to the makespan
    heads: Array
    first: Array  # stage s has the times first[s] to first[s + 1] − 1 of a state
    held: Array  # and the jobs held[s] to held[s + 1] − 1; the mover is at held[−1]
    twins: Array  # for each job, the set of identical jobs that go before it
    before: Array  # and the set of all that must enter before it
    is_flow_shop: bool


def shop_of(window: Window, mirrored: bool, limit: int, before: Array | int = 0) -> Shop:
    """In the narrowest integers that hold the limit. A longer time is as good as one above it."""
    dtype = next(kind for kind in (np.int16, np.int32, np.int64) if limit < np.iinfo(kind).max)
    times, (jobs, stages) = window.times, window.times.shape

    def by_job(rows: Array) -> Array:
        padded = np.zeros((len(rows), -(-(jobs + 1) // LANES) * LANES), dtype)
        padded[:, 1 : jobs + 1] = np.minimum(rows, limit + 1)
        return padded

    after = window.tails + times.sum(axis=1) - times.cumsum(axis=1).T
    rows = np.column_stack([times, window.heads, window.tails])
    same = (rows[:, None] == rows).all(axis=2)
    earlier = np.triu(same, 1) if mirrored else np.tril(same, -1)
    twins = np.append(0, earlier @ (2 << np.arange(jobs)))
    first = np.cumsum([0, *window.machines])
    held = first[-1] + np.cumsum([0, 0, *(count - 1 for count in window.machines[1:-1]), 0])
    heads = by_job(window.heads[None])[0]
    is_flow_shop = bool(first[-1] == stages)
    return Shop(
        by_job(times.T), by_job(after), heads, first, held, twins, twins | before, is_flow_shop
    )


def new_states(shop: Shop, count: int) -> Array:
    """One after another, with room behind them for a vector that overshoots."""
    return np.empty(count * width_of(shop) + LANES, shop.times.dtype)


@inline
def width_of(shop: Shop) -> int:
    return shop.held[len(shop.held) - 1] + 1


@traced
def copy_state(f: Function, target: Memory, source: Memory, width: Value) -> None:
    """It overshoots, so states are written in rising order."""
    with f.loop(0, (width + 15) >> 4) as part:
        target[part * 16] = source.load(part * 16, 16)
    f.give(0)


@traced
def is_within(f: Function, state: Memory, ceiling: Memory, width: Value) -> None:
    """Whether no element is above the ceiling's, which is padded with −1."""
    with f.loop(0, (width + 15) >> 4) as part:
        within = state.load(part * 16, 16) <= ceiling.load(part * 16, 16)
        with f.when(~within.all()):
            f.give(0)
    f.give(1)
