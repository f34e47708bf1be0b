"""Proofs by one tree alone. BHFSP_PROOF_CASES=2000 runs the full check; CI runs its beginning."""

import os

import numpy as np
from tasks import schedule_of, task_of

import bhfsp
from bhfsp.portfolio import timetable_from_moments
from bhfsp.proof.explore import NO_SUM_LIMIT
from bhfsp.proof.tree import Tree

CASES = int(os.environ.get("BHFSP_PROOF_CASES", 120))


def poor_makespan(instance):
    return int(instance.ticks.sum())


def by_one_tree(instance, mirrored=False, limit=None, table_bytes=10**6, threads=1):
    """The optimum by one tree alone, with no schedule to start from. Its explorers take turns."""
    task, stop = task_of(instance), np.zeros(1, np.int64)
    limit = np.array([poor_makespan(instance) if limit is None else limit, NO_SUM_LIMIT])
    tree = Tree(task, mirrored, limit, table_bytes)
    while not tree.is_exhausted:
        for call in tree.calls(threads, 300, stop):
            call()
    makespan, moments = tree.best()
    schedule = schedule_of(instance, timetable_from_moments(task, moments))
    assert bhfsp.verify(instance, schedule, milp=False).feasible
    assert schedule.makespan == makespan
    return makespan
