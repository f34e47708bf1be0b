"""Which sizes `exact` proves on one thread: two machines a stage, times 1..50."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from common import show
from matplotlib.figure import Figure

import bhfsp

LIMIT = 30
# Each kind of line: the numbers of jobs, and for each series its objective and its keywords.
KINDS = {
    "plain": (
        (10, 12, 14, 16, 18, 20, 25, 30),
        {f"{stages} stages": ("makespan", {"stages": stages}) for stages in (2, 3, 4, 6)},
    ),
    "real": (
        (8, 9, 10, 11, 12, 14, 16),
        {
            "setups": ("makespan", {"stages": 3, "features": "setups"}),
            "skips": ("makespan", {"stages": 3, "features": "skips"}),
            "unequal": ("makespan", {"stages": 3, "features": "unequal"}),
            "flow time": ("flow_time", {"stages": 3}),
            "all, tardiness": ("tardiness", {"stages": 3, "features": "all", "families": 4}),
        },
    ),
}


def climb(kind, series):
    """Seconds for each number of jobs, up to and including the first that is not proven."""
    seconds, (objective, keywords) = {}, KINDS[kind][1][series]
    for jobs in KINDS[kind][0]:
        instance = bhfsp.generate(jobs, machines=2, seed=100 + jobs, max_time=50, **keywords)
        result = bhfsp.solve(instance, "exact", objective=objective, time_limit=LIMIT, threads=1)
        seconds[jobs] = result.seconds if result.status == "optimal" else None
        if seconds[jobs] is None:
            break
    return seconds


def chart(sizes, climbs, path):
    figure = Figure((6.4, 3.6), layout="constrained")
    ax, step = figure.subplots(), (sizes[-1] - sizes[0]) / 80
    for index, (series, runs) in enumerate(climbs.items()):
        style, nudge = {"color": f"C{index}", "linestyle": ""}, step * (index - len(climbs) / 2)
        proven = [(jobs + nudge, max(s, 0.01)) for jobs, s in runs.items() if s is not None]
        ax.plot(*zip(*proven, strict=True), marker="o", label=series, **style)
        failed = [jobs + nudge for jobs, seconds in runs.items() if seconds is None]
        ax.plot(failed, [LIMIT * 1.4] * len(failed), marker="x", **style)
    ax.axhline(LIMIT, color="grey", linewidth=0.8)
    ax.set(
        xlabel="jobs", ylabel=f"seconds to prove (×: not in {LIMIT})", yscale="log", xticks=sizes
    )
    figure.legend(loc="outside upper center", ncols=len(climbs), frameon=False, columnspacing=0.6)
    figure.savefig(path, dpi=130)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("chart")
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    sizes, series = KINDS[arguments.kind]
    with ProcessPoolExecutor(arguments.workers) as pool:
        climbs = dict(zip(series, pool.map(partial(climb, arguments.kind), series), strict=True))
    chart(sizes, climbs, arguments.chart)
    rows = [[name, *(runs.get(jobs, "") for jobs in sizes)] for name, runs in climbs.items()]
    show(["", *(f"{jobs} jobs" for jobs in sizes)], rows)
