"""A problem as the decoders' kernels see it."""

from typing import NamedTuple

import numpy as np

from bhfsp.instances import Array, Problem


class Shop(NamedTuple):
    times: Array  # job × stage
    first: Array  # stage s has the machines first[s] to first[s + 1] − 1
    room: Array  # to decode in, with an element or a row for each machine


def shop_of(problem: Problem, *row: int) -> Shop:
    first = np.cumsum([0, *problem.usable_machines], dtype=np.int64)
    return Shop(problem.times, first, np.zeros((first[-1], *row), np.int64))


class Bottleneck(NamedTuple):
    """The stage with the most work for each of its machines."""

    stage: int
    machines: int
    work: int
    least_tail: int


def bottleneck_of(problem: Problem) -> Bottleneck:
    if problem.objective.is_sum:  # then what a move may waste is all of the score that it may have
        return Bottleneck(0, 1, 0, 0)
    work, machines = problem.times.sum(axis=0), problem.usable_machines
    stage = int(np.argmax(work / machines))
    least_tail = problem.times[:, stage + 1 :].sum(axis=1).min()
    return Bottleneck(stage, int(machines[stage]), int(work[stage]), int(least_tail))
