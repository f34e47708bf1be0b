"""Which sizes `exact` proves in a minute on one thread: two machines a stage, times 1..50."""

import argparse
from concurrent.futures import ProcessPoolExecutor

from common import show
from matplotlib.figure import Figure

import bhfsp

JOBS, STAGES, SEEDS, LIMIT = (10, 12, 14, 16, 20, 25, 30), (2, 3, 4, 6), (1,), 60


def climb(stages, seed):
    """Seconds for each number of jobs, up to and including the first that is not proven."""
    seconds = {}
    for jobs in JOBS:
        instance = bhfsp.generate(jobs, stages, 2, seed=100 * seed + jobs, max_time=50)
        result = bhfsp.solve(instance, "exact", time_limit=LIMIT, threads=1)
        seconds[jobs] = result.seconds if result.status == "optimal" else None
        if seconds[jobs] is None:
            break
    return stages, seconds


def chart(climbs, path):
    figure = Figure((6.4, 3.6), layout="constrained")
    ax = figure.subplots()
    for index, stages in enumerate(STAGES):
        runs = [run for count, seconds in climbs if count == stages for run in seconds.items()]
        style, nudge = {"color": f"C{index}", "linestyle": ""}, 0.25 * (index - 1.5)
        proven = [
            (jobs + nudge, max(seconds, 0.01)) for jobs, seconds in runs if seconds is not None
        ]
        ax.plot(*zip(*proven, strict=True), marker="o", label=f"{stages} stages", **style)
        failed = [jobs + nudge for jobs, seconds in runs if seconds is None]
        heights = [LIMIT * 1.4 ** (1 + failed[:n].count(x)) for n, x in enumerate(failed)]
        ax.plot(failed, heights, marker="x", **style)
    ax.axhline(LIMIT, color="grey", linewidth=0.8)
    ax.set(xlabel="jobs", ylabel="seconds to prove (×: not in a minute)", yscale="log", xticks=JOBS)
    figure.legend(loc="outside upper center", ncols=len(STAGES), frameon=False)
    figure.savefig(path, dpi=130)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chart")
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.workers) as pool:
        futures = [pool.submit(climb, stages, seed) for stages in STAGES for seed in SEEDS]
        climbs = [future.result() for future in futures]
    chart(climbs, arguments.chart)
    rows = [[stages, *(s.get(jobs, "") for jobs in JOBS)] for stages, s in climbs]
    show(["stages", *(f"{jobs} jobs" for jobs in JOBS)], rows)
