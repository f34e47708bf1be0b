"""The time of one batch of the search's moves, as the number of jobs grows."""

import time

import numpy as np
from common import show

import bhfsp
from bhfsp.heuristics._lines import Lines
from bhfsp.heuristics._search.profile import Profile
from bhfsp.heuristics._search.solution import Solution, View
from bhfsp.heuristics._search.walker import Walker
from bhfsp.instances._budget import Budget

rows = []
for jobs in 2500, 5000, 10_000:
    instance, view = bhfsp.generate(jobs, 20, 3), View(overtaking=True, mirrored=False)
    walker = Walker(Lines(Budget(instance)), Profile(instance, int(instance.ticks.sum())), view, 0)
    walker.go_to(Solution(0, view, np.arange(jobs)))
    began = time.perf_counter()
    walker.anneal(0, 1.0, 300)  # near the front, where a move costs the most
    each = (time.perf_counter() - began) / 300 / walker.line.lanes
    rows.append([jobs, 1e6 * each, 1e9 * each / jobs])
show(["jobs", "µs a move", "ns a move and job"], rows)
