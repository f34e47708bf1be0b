"""The time of one batch of the search's moves, as the number of jobs grows."""

import time

import numpy as np
from common import show

import bhfsp
from bhfsp.heuristics.decoders.overtaking import Overtaking
from bhfsp.heuristics.decoders.pricers import Pricers
from bhfsp.heuristics.decoders.views import View
from bhfsp.heuristics.search.profile import Profile
from bhfsp.heuristics.search.solution import Solution
from bhfsp.heuristics.search.walker import Walker
from bhfsp.instances.problem import Problem
from bhfsp.jit.rng import new_rng
from bhfsp.solving.task import Task

rows = []
for jobs in 2500, 5000, 10_000:
    instance, view = bhfsp.generate(jobs, 20, 3), View(Overtaking, mirrored=False)
    task = Task(Problem.of(instance))
    profile = Profile(task.problem, int(instance.ticks.sum()))
    walker = Walker(Pricers(task), profile, view, new_rng(1))
    walker.go_to(Solution(0, view, np.arange(jobs)))
    began = time.perf_counter()
    walker.anneal(0, 1.0, 300)  # near the front, where a move costs the most
    each = (time.perf_counter() - began) / 300 / walker.pricer.lanes
    rows.append([jobs, 1e6 * each, 1e9 * each / jobs])
show(["jobs", "µs a move", "ns a move and job"], rows)
