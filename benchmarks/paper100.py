"""The mean makespan on paper:1..100 of some methods, which are given as in side_by_side.py."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import fmean

from common import show, solve_within

import bhfsp


def run(method, number):
    result = solve_within(method, bhfsp.read(f"paper:{number}"))
    return result.makespan, result.lower_bound, result.status == "optimal", result.seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="+")
    parser.add_argument("--workers", type=int, default=1)
    arguments, rows = parser.parse_args(), []
    with ProcessPoolExecutor(arguments.workers) as pool:
        for method in arguments.methods:
            runs = pool.map(partial(run, method), range(1, 101))
            makespans, bounds, proven, seconds = zip(*runs, strict=True)
            found = [makespan for makespan in makespans if makespan]
            rows.append(
                [method, len(found), *map(fmean, (found, bounds)), *map(sum, (proven, seconds))]
            )
    show(["method", "schedules", "mean makespan", "mean bound", "proven", "seconds"], rows)
