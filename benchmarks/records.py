"""Keeps the records of the built-in instances: tries for better ones, or enters somebody's."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from record_files import RECORDS, read_table, save_table, starts_of, verified, write_rows

import bhfsp
from bhfsp.instances import PAPER, TABLE3

NAMES = *PAPER, *TABLE3


def schedule_file(name):
    return RECORDS / "schedules" / f"{name.replace(':', '_')}.txt"


def enter(name, schedule, bound, author):
    """The schedule is kept as its starts, and so is checked in that form."""
    instance, best = bhfsp.read(name), read_table("best.csv")
    starts, record = starts_of(instance, schedule), best[name]
    makespan = verified(instance, starts, milp=False).makespan
    if max(bound, record["bound"]) > min(makespan, record["makespan"]):
        sys.exit(f"{name}: a bound is above a schedule, which is a bug to report")
    if is_better := makespan < record["makespan"]:
        write_rows(schedule_file(name), starts)
        record |= {"makespan": makespan, "found by": author}
    record["bound"] = max(bound, record["bound"])
    print(*record.values(), "(better)" if is_better else f"(this one has {makespan})")
    save(list(best.values()))


def save(rows):
    cells = []
    for name, makespan, bound, author in (row.values() for row in rows):
        size = "{}×{}".format(*bhfsp.read(name).ticks.shape)
        gap = f"{100 * (1 - bound / makespan):.2f}%" if bound < makespan else "optimal"
        cells.append([f"`{name}`", size, makespan, bound, gap, author])
    proven = sum(row["makespan"] == row["bound"] for row in rows)
    header = "Instance", "Size", "Makespan", "Bound", "Gap", "Found by"
    caption = f"{proven} of {len(rows)} are proven optimal."
    save_table("best.csv", rows, "## Built-in instances", caption, header, cells)


def solve(arguments, name):
    start = schedule_file(name) if arguments.warm else None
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
    add("--only", nargs="+", default=NAMES, choices=NAMES, metavar="INSTANCE")
    add("--workers", type=int, default=1)
    add = commands.add_parser("submit", help="enter a schedule, if it is better").add_argument
    add("instance", choices=NAMES, metavar="INSTANCE")
    add("schedule", help="any file that bhfsp verify reads")
    add("--by", required=True, help="who or what found it")
    arguments = parser.parse_args()
    if arguments.command == "submit":
        report = verified(bhfsp.read(arguments.instance), arguments.schedule)
        enter(arguments.instance, report.schedule, report.lower_bound, arguments.by)
    else:
        best = read_table("best.csv")
        names = [name for name in arguments.only if best[name]["bound"] < best[name]["makespan"]]
        with ProcessPoolExecutor(arguments.workers) as pool:
            for name, result in zip(names, pool.map(partial(solve, arguments), names), strict=True):
                enter(name, result.schedule, result.lower_bound, "bhfsp")
