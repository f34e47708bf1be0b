"""The time of the same iterations here and as an AVX2 CPU, or in another installed copy."""

import argparse
from statistics import geometric_mean

from common import show
from elsewhere import AVX2, Elsewhere

# Jobs, stages, machines, and the largest time: 9999 takes lanes of 32 bits.
LINES = [
    *((jobs, stages, 3, 99) for jobs in (20, 50, 100) for stages in (5, 10)),
    (20, 5, 1, 99),
    (50, 10, 1, 99),
    (200, 10, 1, 99),
    (50, 4, 2, 9999),
    (300, 5, 3, 99),
]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--copy", help="a folder from pip install --target, to take the place of AVX2")
parser.add_argument("--rounds", type=int, default=5, help="the fastest of them counts")
arguments = parser.parse_args()
sides = Elsewhere(), Elsewhere(**{"PYTHONPATH": arguments.copy} if arguments.copy else AVX2)


def compare(source, method):
    def solve(side, iterations):
        return side.solve(source, method, iterations=iterations, threads=1)

    iterations = 4
    while solve(sides[0], iterations)[1] < 0.15 and iterations < 10**6:
        iterations *= 2
    rounds = [[solve(side, iterations) for side in sides] for _ in range(arguments.rounds)]
    here, there = (min(seconds for _, seconds in runs) for runs in zip(*rounds, strict=True))
    return there / here, all(one[0] == other[0] for one, other in rounds)


rows = []
for jobs, stages, machines, most in LINES:
    source = {"jobs": jobs, "stages": stages, "machines": machines, "max_time": most}
    ratios, same = zip(*(compare(source, method) for method in ("vig", "search")), strict=True)
    rows.append([f"{jobs}×{stages}", machines, most, *ratios, all(same)])
vig, search = (geometric_mean(row[column] for row in rows) for column in (3, 4))
header = ["size", "machines", "times up to", "vig", "search", "same results"]
show(header, rows, f"There it takes {vig:.2f} times as long for vig, and {search:.2f} for search.")
