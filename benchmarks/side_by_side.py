"""Makespans of some methods on a set of instances, and their mean distance from the first.

Each is METHOD[:TIME[:THREADS]]. METHOD is ours, `pyjobshop`, or `reference` for the figures
in DATA/reference. TIME is seconds, as in 3s, or the CPU of J·S·CPU ms. The defaults are 10 and 1.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean

from common import budget_of, reference, show

import bhfsp
from bhfsp.instances.builtin import TABLE3

# For each set: its file of reference figures, and the column to use.
REFERENCES = {
    "balanced": ("balanced", "authors_vig_mean"),
    "taillard": ("taillard_blocking", "best_known"),
    "table3": ("table3", "best_known"),
}


def instances(name, data):
    if name == "table3":
        return [bhfsp.read(builtin) for builtin in TABLE3]
    if name == "three":
        sizes = [(jobs, stages) for jobs in (20, 50, 100) for stages in (5, 10, 15)]
        return [bhfsp.generate(*size, 3, seed=seed) for seed, size in enumerate(sizes, 1)]
    return [bhfsp.read(path, rows="stages") for path in sorted(Path(data, name).iterdir())]


def compare(arguments, instance):
    makespans = []
    for spec in arguments.methods:
        method, seconds, threads = budget_of(spec, instance)
        if method == "reference":
            file, column = REFERENCES[arguments.set]
            makespans.append(float(reference(arguments.data, file)[instance.name][column]))
        elif method == "pyjobshop":
            from peer import solve_with_peer

            makespans.append(solve_with_peer(instance, seconds, threads).makespan)
        else:
            result = bhfsp.solve(instance, method, time_limit=seconds, threads=threads)
            makespans.append(result.makespan)
            if arguments.records and result.makespan < makespans[0]:
                bhfsp.write(result, arguments.records / f"{Path(instance.name).stem}.json")
    return [instance.name, *makespans]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=["three", *REFERENCES])
    parser.add_argument("methods", nargs="+")
    parser.add_argument("--data", help="the folder with balanced/, taillard/ and reference/")
    parser.add_argument("--every", type=int, default=1, help="take only every nth instance")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--records", type=Path, help="keep here what beats the first method")
    arguments = parser.parse_args()
    chosen = instances(arguments.set, arguments.data)[:: arguments.every]
    with ProcessPoolExecutor(arguments.workers) as pool:
        rows = list(pool.map(partial(compare, arguments), chosen))
    conclusions = []
    for column, spec in enumerate(arguments.methods[1:], 2):
        gaps = [100 * (row[column] / row[1] - 1) for row in rows if row[column] and row[1]]
        conclusions.append(
            f"{spec}: {fmean(gaps):+.2f}% on average, {max(gaps):+.2f}% at worst, "
            f"on {len(gaps)} instances"
        )
    show(["instance", *arguments.methods], rows, *conclusions)
