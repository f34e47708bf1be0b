"""Values on real lines against reference figures, as each one's distance in per cent.

A method is METHOD[:TIME[:THREADS]], as in side_by_side.py.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean

from common import FIGURES, keep, read_instance, reference, show, solve_within


def run(arguments, row):
    instance = read_instance(path := Path(arguments.data, arguments.set, row["file"]))
    objective, known = row.get("objective", "makespan"), float(row[FIGURES[arguments.set]])
    result = solve_within(arguments.method, instance, objective=objective)
    if arguments.keep and result.value < known:
        keep(result, arguments.keep, path)
    figures = known, result.value, 100 * (result.value / known - 1)
    return [row["file"], objective, *figures, result.lower_bound, result.seconds]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=("plants", "unlimited", "setups", "unrelated"))
    parser.add_argument("method")
    parser.add_argument("--data", required=True, help="the folder with the set and reference/")
    parser.add_argument("--only", nargs="+", default=[""], help="parts of the files' names")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder for what beats the reference")
    arguments = parser.parse_args()
    known = reference(arguments.data, arguments.set).values()
    chosen = [row for row in known if any(part in row["file"] for part in arguments.only)]
    with ProcessPoolExecutor(arguments.workers) as pool:
        rows = list(pool.map(partial(run, arguments), chosen))
    conclusions = []
    for objective in dict.fromkeys(row[1] for row in rows):
        gaps = [row[4] for row in rows if row[1] == objective]
        conclusions.append(
            f"{objective}: {fmean(gaps):+.2f}% on average, {max(gaps):+.2f}% at worst"
        )
    header = "instance", "objective", "reference", "ours", "%", "bound", "seconds"
    show(header, rows, *conclusions)
