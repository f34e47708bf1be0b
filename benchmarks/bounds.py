"""Lower bounds after 30 s on two cores, on lines with three machines a stage: `exact` beside CP-SAT
with cumulative constraints, which gets the better of 2 and 8 workers."""

import argparse

from common import show
from cumulative import solve_cumulative

import bhfsp

SIZES = (20, 5), (20, 10), (40, 5), (40, 10), (100, 5), (100, 10)

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--seed", type=int, default=1, help="of the first instance")
parser.add_argument("--workers", type=int, nargs="+", default=[2, 8], help="of CP-SAT")
arguments, rows = parser.parse_args(), []
for seed, size in enumerate(SIZES, arguments.seed):
    instance = bhfsp.generate(*size, 3, seed=seed)
    ours = bhfsp.solve(instance, "exact", time_limit=30, threads=2)
    peers = [solve_cumulative(instance, 30, workers) for workers in arguments.workers]
    bound, makespan = max(p.lower_bound for p in peers), min(p.makespan or 1e9 for p in peers)
    rows.append([instance.name, ours.lower_bound, bound, ours.makespan, makespan])
show(["instance", "our bound", "CP-SAT's", "our makespan", "CP-SAT's"], rows)
