"""Seconds to prove Table 3's rows: `exact` beside CP-SAT, and the two formulations on HiGHS."""

import argparse
from statistics import geometric_mean

from common import show
from cumulative import solve_cumulative

import bhfsp
from bhfsp.instances.builtin import TABLE3


def ours(method, **options):
    return lambda instance: bhfsp.solve(instance, method, **options)


CONTESTS = {
    "exact": {
        "exact": ours("exact", time_limit=60, threads=2),
        "cpsat": lambda instance: solve_cumulative(instance, 60, threads=8),
    },
    "milp": {
        name: ours("milp", formulation=name, solver="highs", time_limit=90, threads=1)
        for name in ("tight", "paper")
    },
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("contest", choices=CONTESTS)
contest = parser.parse_args().contest
rows, ratios = [], []
for name in TABLE3 if contest == "exact" else TABLE3[:3]:
    first, second = results = [solve(bhfsp.read(name)) for solve in CONTESTS[contest].values()]
    rows.append([name, *(fact for r in results for fact in (r.makespan, r.status, r.seconds))])
    if first.status == second.status == "optimal":
        assert first.makespan == second.makespan
        ratios.append(second.seconds / first.seconds)
header = ["instance", *(word for name in CONTESTS[contest] for word in (name, "status", "s"))]
show(header, rows, f"Where both finish, {geometric_mean(ratios):.1f} times as fast")
