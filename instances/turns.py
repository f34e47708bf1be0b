"""The order of a schedule's operations on each machine, and the setups that it calls for."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bhfsp.instances.errors import InputError
from bhfsp.instances.features import Features
from bhfsp.instances.instance import Instance
from bhfsp.instances.schedule import Schedule
from bhfsp.instances.ticks import Array

_MOST_TRIES = 300_000


def setup_times(instance: Instance, schedule: Schedule, tolerance: float = 0) -> Array:
    """For each operation, in the user's unit, the setup that its machine needs before it."""
    features = instance.features
    if not features.setups:
        return np.zeros(len(schedule))
    order = machine_order(features, schedule, instance.scale, tolerance)
    return needed_setups(features, schedule, order) / instance.scale


def needed_setups(features: Features, schedule: Schedule, order: Array) -> Array:
    """In ticks. An operation of an unknown job neither needs nor causes any."""
    setups = np.zeros(len(schedule), np.int64)
    for matrix, rows, families in _queues(features, schedule, order):
        setups[order[rows]] = matrix[np.append(-1, families[:-1]), families]
    return setups


def machine_order(features: Features, schedule: Schedule, scale: int, tolerance: float) -> Array:
    """The operations' indices, machine by machine in turn.

    Those that begin and leave at one instant stay as they are listed, unless only another order
    leaves room for the setups.
    """
    start, departure = schedule.start, schedule.departure
    # By midpoint, a zero time sorts to the right side of its neighbours despite small errors.
    order = np.lexsort((start + departure, schedule.machine, schedule.stage))
    slack = tolerance * scale + 1e-15 * scale * np.abs(departure).max(initial=0)
    for matrix, rows, families in _queues(features, schedule, order):
        own = order[rows]
        gaps = (start[own] - np.append(0, departure[own[:-1]])) * scale + slack
        is_instant = (departure[own] - start[own]) * scale <= slack
        is_tied = is_instant[1:] & is_instant[:-1] & (gaps[1:] <= 2 * slack)
        if is_tied.any() and (gaps < matrix[np.append(-1, families[:-1]), families]).any():
            turns = _fitting_turns(matrix, families.tolist(), gaps.tolist(), is_tied)
            order[rows] = own[turns] if turns else own
    return order


def _queues(features: Features, schedule: Schedule, order: Array) -> Iterator[tuple[Array, ...]]:
    """For each machine with setups: their matrix, its places in the order, and their families."""
    if features.family is None:
        return
    job, stage, machine = schedule.job[order], schedule.stage[order], schedule.machine[order]
    cuts = np.flatnonzero((np.diff(stage) != 0) | (np.diff(machine) != 0)) + 1
    for begin, end in pairwise([0, *cuts.tolist(), len(order)] if len(order) else []):
        known = (job[begin:end] >= 1) & (job[begin:end] <= len(features.family))
        if stage[begin] - 1 in features.setups and known.any():
            rows = begin + np.flatnonzero(known)
            yield features.setups[stage[begin] - 1], rows, features.family[job[rows] - 1]


def _fitting_turns(
    setups: Array, families: list[int], gaps: list[float], is_tied: Array
) -> list[int] | None:
    """A depth-first search for an order of each instant's families in which each gap will do."""
    begins = [0, *(np.flatnonzero(~is_tied) + 1).tolist(), len(families)]
    arriving = {begin: Counter(families[begin:end]) for begin, end in pairwise(begins)}
    stack, failed, chosen = [(0, -1, Counter[int]())], set[object](), [-1] * (len(families) + 1)
    while stack:
        place, last, left = stack.pop()
        chosen[place] = last
        if place == len(families):
            return _indices(families, chosen[1:])
        left = arriving.get(place, left)
        if (key := (place, last, frozenset(left.items()))) in failed:
            continue
        failed.add(key)
        if len(failed) > _MOST_TRIES + len(families):
            raise InputError(
                "too many operations lie at one instant to find an order that suits their setups; "
                "list each machine's operations in their order"
            )
        for family in sorted(left, key=lambda family: family == last):
            if setups[last, family] <= gaps[place]:
                stack.append((place + 1, family, left - Counter([family])))
    return None


def _indices(families: list[int], order: list[int]) -> list[int]:
    """The nth of a family in the new order is the nth in the old."""
    indices = np.empty(len(order), np.int64)
    indices[np.argsort(order, kind="stable")] = np.argsort(families, kind="stable")
    return indices.tolist()
