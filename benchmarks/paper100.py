"""The mean makespan of some methods on paper:1..100, at J·S·10 ms on one thread."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import fmean

from common import seconds_for, show

import bhfsp


def run(method, number):
    instance = bhfsp.read(f"paper:{number}")
    result = bhfsp.solve(instance, method, time_limit=seconds_for(instance), threads=1)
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
            rows.append([method, fmean(makespans), fmean(bounds), sum(proven), sum(seconds)])
    show(["method", "mean makespan", "mean bound", "proven", "seconds"], rows)
