"""Makespans of some methods on a set of instances, and their mean distance from the first.

Each is METHOD[:TIME[:THREADS]]. METHOD is ours; `cpsat` for the model of cumulative.py; `copy` for
`search` in another release; or `reference` for the figures in DATA/reference. TIME is seconds, as
in 3s, or the CPU of J·S·CPU ms. The defaults are 10 and 1.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from statistics import fmean

from common import FIGURES, budget_of, keep, read_instance, reference, show, solve_within
from elsewhere import Elsewhere

import bhfsp
from bhfsp.instances.builtin import TABLE3


def sources(name, data):
    """Names, files, or the arguments of `generate`."""
    if name == "table3":
        return list(TABLE3)
    if name == "three":
        sizes = [(jobs, stages) for jobs in (20, 50, 100) for stages in (5, 10)] * 5
        return [
            {"jobs": jobs, "stages": stages, "machines": 3, "seed": seed}
            for seed, (jobs, stages) in enumerate(sizes, 1)
        ]
    return sorted(Path(data, name).iterdir())


def read(source):
    if isinstance(source, dict):
        return bhfsp.generate(**source)
    return read_instance(source) if isinstance(source, Path) else bhfsp.read(source)


@cache
def other_release(folder):
    return Elsewhere(PYTHONPATH=folder)


def compare(arguments, source):
    instance, makespans = read(source), []
    for spec in arguments.methods:
        method, seconds, threads = budget_of(spec, instance)
        if method == "reference":
            row = reference(arguments.data, arguments.set)[instance.name]
            makespans.append(float(row[FIGURES[arguments.set]]))
        elif method == "copy":
            budget = {"time_limit": seconds, "threads": threads}
            makespans.append(other_release(arguments.copy).solve(source, "search", **budget)[0][0])
        else:
            result = solve_within(spec, instance, seed=arguments.seed)
            makespans.append(result.makespan)
            if arguments.keep and method != "cpsat" and result.makespan < makespans[0]:
                keep(result, arguments.keep, source)
    return [instance.name, *makespans]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=("three", "balanced", "taillard", "table3"))
    parser.add_argument("methods", nargs="+")
    parser.add_argument("--data", help="the folder with balanced/, taillard/ and reference/")
    parser.add_argument("--copy", help="a folder from pip install --target, for the set three")
    parser.add_argument("--first", type=int, default=1, help="the first instance to take")
    parser.add_argument("--last", type=int)
    parser.add_argument("--every", type=int, default=1, help="take only every nth instance")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument(
        "--keep", type=Path, help="a folder for what beats the reference, for files"
    )
    arguments = parser.parse_args()
    chosen = sources(arguments.set, arguments.data)
    chosen = chosen[arguments.first - 1 : arguments.last : arguments.every]
    with ProcessPoolExecutor(arguments.workers) as pool:
        rows = list(pool.map(partial(compare, arguments), chosen))
    conclusions = []
    for column, spec in enumerate(arguments.methods[1:], 2):
        gaps = [100 * (row[column] / row[1] - 1) for row in rows if row[column] and row[1]]
        conclusions.append(
            f"{spec}: {fmean(gaps):+.2f}% on average, {max(gaps):+.2f}% at worst, "
            f"on {len(gaps)} instances, and below on {sum(gap < 0 for gap in gaps)}"
        )
    show(["instance", *arguments.methods], rows, *conclusions)
