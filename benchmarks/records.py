"""Keeps records/ and docs/records.md: tries for better results, or enters somebody's."""

import argparse
import csv
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from tabulate import tabulate

import bhfsp
from bhfsp.instances import PAPER, TABLE3

ROOT = Path(__file__).parents[1]
TABLE, PAGE = ROOT / "records/best.csv", ROOT / "docs/records.md"
NAMES = *PAPER, *TABLE3


def schedule_file(name):
    return ROOT / "records/schedules" / f"{name.replace(':', '_')}.txt"


def enter(best, name, schedule, bound, author):
    """The schedule is kept as its starts, and so is checked in that form."""
    instance, old = bhfsp.read(name), best.get(name)
    starts = np.zeros(instance.ticks.shape, np.int64)
    starts[schedule.job - 1, schedule.stage - 1] = np.floor(schedule.start + 0.25)
    report = bhfsp.verify(instance, starts, milp=False)
    if not report.feasible:
        sys.exit(f"{name}: {report.violations[0].message}")
    if old is None or report.makespan < old["makespan"]:
        schedule_file(name).parent.mkdir(exist_ok=True)
        schedule_file(name).write_text("".join(" ".join(map(str, row)) + "\n" for row in starts))
        best[name] = {"instance": name, "makespan": report.makespan, "bound": 0, "found by": author}
    best[name]["bound"] = max(bound, old["bound"] if old else 0)
    if best[name]["bound"] > best[name]["makespan"]:
        sys.exit(f"{name}: a bound is above a schedule, which is a bug to report")
    print(*best[name].values(), "(better)" * (old is not best[name]))
    save(best)


def save(best):
    rows = [best[name] for name in NAMES if name in best]
    with TABLE.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([rows[0], *(r.values() for r in rows)])
    cells = []
    for name, makespan, bound, author in (row.values() for row in rows):
        size = "{}×{}".format(*bhfsp.read(name).ticks.shape)
        gap = f"{100 * (1 - bound / makespan):.2f}%" if bound < makespan else "optimal"
        cells.append([f"`{name}`", size, makespan, bound, gap, author])
    proven = sum(row["makespan"] == row["bound"] for row in rows)
    table = tabulate(cells, ["Instance", "Size", "Makespan", "Bound", "Gap", "Found by"], "github")
    head = PAGE.read_text("utf-8").partition("## The table")[0]
    text = f"{head}## The table\n\n{proven} of {len(rows)} are proven optimal.\n\n{table}\n"
    PAGE.write_text(re.sub(" +\\|", " |", text), "utf-8")


def solve(arguments, name):
    start = schedule_file(name) if arguments.warm and schedule_file(name).exists() else None
    budget = {"time_limit": arguments.seconds, "seed": arguments.seed, "threads": 1}
    return bhfsp.solve(bhfsp.read(name), arguments.method, start=start, **budget)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    add = commands.add_parser("run", help="solve each instance that is still open").add_argument
    add("seconds", type=float)
    add("--method", default="auto", choices=("auto", "exact", "search"))
    add("--seed", type=int, default=1)
    add("--warm", action="store_true", help="start from the record")
    add("--workers", type=int, default=1)
    add = commands.add_parser("submit", help="enter a schedule, if it is better").add_argument
    add("instance", choices=NAMES, metavar="INSTANCE")
    add("schedule", help="any file that bhfsp verify reads")
    add("--by", required=True, help="who or what found it")
    arguments = parser.parse_args()
    best = {
        row["instance"]: row | {key: int(row[key]) for key in ("makespan", "bound")}
        for row in csv.DictReader(TABLE.read_text("utf-8").splitlines())
    }
    if arguments.command == "submit":
        report = bhfsp.verify(bhfsp.read(arguments.instance), arguments.schedule)
        if not report.feasible:
            sys.exit(report.violations[0].message)
        enter(best, arguments.instance, report.schedule, report.lower_bound, arguments.by)
    else:
        names = [n for n in NAMES if n not in best or best[n]["bound"] < best[n]["makespan"]]
        with ProcessPoolExecutor(arguments.workers) as pool:
            for name, result in zip(names, pool.map(partial(solve, arguments), names), strict=True):
                enter(best, name, result.schedule, result.lower_bound, "bhfsp")
