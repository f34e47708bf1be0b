"""From the links of a state back to the jobs' times."""

from bisect import insort

import numpy as np

from bhfsp.instances import Array
from bhfsp.proof.layers.expand import JOB_SHIFT, PARENT_SHIFT
from bhfsp.proof.layers.window import MAX_CHOICES, Window


def steps_to(index: int, trail: tuple[Array, ...]) -> list[tuple[int, int]]:
    """The job that entered, from 1, and the choices of each step that the trail knows of."""
    steps = []
    for links in trail:
        link = int(links[index])
        index = link >> PARENT_SHIFT
        steps.append((link % 2**PARENT_SHIFT >> JOB_SHIFT, link % MAX_CHOICES))
    return steps[::-1]


def replay(window: Window, steps: list[tuple[int, int]]) -> Array:
    """When each job enters each stage and leaves the last, if every move is as early as can be."""
    times, machines = window.times, window.machines
    moment = np.zeros((len(times), len(machines) + 1), np.int64)
    free, held = [[0] * count for count in machines], [list[int]() for _ in machines]
    for (job, choices), moved in zip(steps, np.diff(window.entered, axis=0), strict=True):
        origins, picks = np.flatnonzero(moved[1:]).tolist(), list[int]()
        for stage in origins[::-1]:
            choices, pick = divmod(choices, machines[stage])
            picks.insert(0, pick)
        job -= 1
        for stage, pick in zip(origins, picks, strict=True):
            if stage == 0:
                moment[job, 0] = max(free[0].pop(pick), window.heads[job])
            else:  # the mover comes first, and then the others by their numbers
                others = sorted(other for other in held[stage] if other != job)
                job = others[pick - machines[stage]] if pick else job
                held[stage].remove(job)
            start = max(moment[job, stage] + times[job, stage], free[stage + 1].pop(0))
            moment[job, stage + 1] = start
            insort(free[stage], start)
            held[stage + 1].append(job)
            if stage + 2 == len(machines):
                moment[job, -1] = start + times[job, -1]
                insort(free[-1], moment[job, -1])
    return moment
