"""With `iterations`, every method must give the schedule that another installed copy gives."""

import argparse
import sys

from common import show
from elsewhere import Elsewhere

from bhfsp.methods import METHODS

SOURCES = ["example:4x3", "table3:13_3", "paper:3", "paper:14", "paper:36", "paper:75"] + [
    {"jobs": jobs, "stages": stages, "machines": machines, "min_time": 0, "max_time": most}
    for jobs, stages, machines, most in [
        (9, 4, 2, 3),
        (25, 5, 3, 99),
        (60, 6, 1, 99),
        (50, 4, 2, 10**5),
        (35, 3, 2, 10**11),
        (320, 3, 2, 99),
        (150, 3, 50, 99),
    ]
]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("copy", help="a folder from pip install --target")
sides, rows = (Elsewhere(), Elsewhere(PYTHONPATH=parser.parse_args().copy)), []
for method in (name for name, method in METHODS.items() if method.iterates):
    budgets = [(600, 1), (600, 2)] if method in ("auto", "search") else [(8, 1)]
    pairs = [
        [side.solve(source, method, iterations=count, threads=threads)[0] for side in sides]
        for source in SOURCES
        for count, threads in budgets
    ]
    rows.append([method, len(pairs), sum(here == there for here, there in pairs)])
show(["method", "solves", "with the same schedule and bound"], rows)
sys.exit(any(solves != same for _, solves, same in rows))
