"""Seconds for both formulations on HiGHS to prove the first six jobs of each 8×3 plant."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from common import reference, show

import bhfsp

JOBS = 6


def first_jobs(line):
    by_job = {key: getattr(line, key) for key in ("families", "release", "due", "weights")}
    kept = len(set(line.families[:JOBS])) if line.families else JOBS
    setups = line.setups and [[row[:kept] for row in matrix[:kept]] for matrix in line.setups]
    keywords = {key: values and values[:JOBS] for key, values in by_job.items()}
    others = {"buffers": line.buffers, "setups": setups, "downtime": line.downtime}
    return bhfsp.Instance(line.times[:JOBS], line.machines, **keywords, **others)


def run(data, row):
    instance, cells = first_jobs(bhfsp.read(Path(data, "plants", row["file"]))), [row["file"]]
    solve = partial(bhfsp.solve, instance, objective=row["objective"], time_limit=60, threads=1)
    for formulation in "tight", "paper":
        result = solve("milp", formulation=formulation, solver="highs")
        assert result.lower_bound <= solve("exact").value <= result.value
        cells.append(result.seconds if result.status == "optimal" else "open")
    return cells


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", required=True, help="the folder with plants/ and reference/")
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    small = [row for name, row in reference(arguments.data, "plants").items() if "8x3" in name]
    with ProcessPoolExecutor(arguments.workers) as pool:
        show(["instance", "tight", "paper"], list(pool.map(partial(run, arguments.data), small)))
