"""`search` and `auto` for one second beside simple rules, each on a shape of line that is new to
the cache, so that compiling takes part of that second."""

import argparse
import os
import tempfile

import numpy as np
from common import show

import bhfsp

SHAPES = [(3000, 1, 100), (100, 10, 3), (500, 20, 1), (300, 40, 3), (200, 10, 20)]
SHAPES += [(1000, 20, None), (1000, 100, 1), (10_000, 20, 3), (10_000, 5, 1)]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("files", nargs="*", help="more instances; text has a row for each stage")
files = parser.parse_args().files
lines = [bhfsp.read(path, **{"rows": "stages"} if path.endswith(".txt") else {}) for path in files]
lines += [bhfsp.generate(*shape) for shape in SHAPES]


def one_second(instance, method):
    return bhfsp.solve(instance, method, time_limit=1, threads=1).makespan


def by_rules(instance):
    """The given order, and shortest and longest job first."""
    work = instance.ticks.sum(axis=1)
    orders = np.arange(len(work)), np.argsort(work, kind="stable"), np.argsort(-work, kind="stable")
    return min(bhfsp.decode(instance, (order + 1).tolist()).makespan for order in orders)


columns = []
for method in "search", "auto":
    with tempfile.TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:
        columns.append([one_second(line, method) for line in lines])
del os.environ["NUMBA_CACHE_DIR"]
columns += [[by_rules(line) for line in lines], [one_second(line, "neh") for line in lines]]
rows = [[line.name, *row] for line, *row in zip(lines, *columns, strict=True)]
worst = max(100 * (max(row[1:3]) / min(row[3:]) - 1) for row in rows)
show(["instance", "search", "auto", "best rule", "neh"], rows, f"At worst {worst:+.2f}%")
