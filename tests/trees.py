"""Each exact search on its own. BHFSP_PROOF_CASES sets how many seeds the proofs' tests take."""

import math
import os

import numpy as np
from tasks import schedule_of, task_of

import bhfsp
from bhfsp.instances.problem import Problem
from bhfsp.portfolio import timetable_from_moments
from bhfsp.proof.layers.ladder import Ladder
from bhfsp.proof.layers.window import Window
from bhfsp.proof.leaps.tree import Tree
from bhfsp.proof.load import load_bound
from bhfsp.solving.standing import Bound

CASES = int(os.environ.get("BHFSP_PROOF_CASES", 120))


def poor_makespan(instance):
    return int(instance.ticks.sum())


def window_of(instance):
    problem = Problem.of(instance)
    return Window.of(problem, 0, problem.num_stages)


def checked_makespan(instance, task, moments):
    moments = moments[:, : task.problem.num_stages + 1]
    schedule = schedule_of(instance, timetable_from_moments(task, moments))
    assert bhfsp.verify(instance, schedule, milp=False).feasible
    return schedule.makespan


def by_layers(instance, incumbent=None, memory=10**8, bound=0, threads=1):
    """The optimum by the layers alone, from no schedule or from a poor makespan."""
    task = task_of(instance, incumbent, threads=threads)
    task.standing.proved(Bound(max(bound, load_bound(task.problem).ticks), "given"))
    ladder = Ladder(task, window_of(instance), memory)
    ladder.advance(math.inf)
    makespan = checked_makespan(instance, task, ladder.moments)
    assert makespan == task.standing.incumbent == task.standing.bound.ticks
    return makespan


def by_one_tree(instance, mirrored=False, limit=None, table_bytes=10**6, threads=1):
    """The optimum by one tree alone, with no schedule to start from. Its explorers take turns."""
    task, stop = task_of(instance), np.zeros(1, np.int64)
    limit = np.array([poor_makespan(instance) if limit is None else limit])
    tree = Tree(task, mirrored, limit, table_bytes)
    while not tree.is_exhausted:
        for call in tree.calls(threads, 300, stop):
            call()
    makespan, moments = tree.best()
    assert checked_makespan(instance, task, moments) == makespan
    return makespan
