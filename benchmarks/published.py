"""Enters schedules for other people's instances, if they beat the published makespan and ours."""

import argparse
import sys
from pathlib import Path

import numpy as np
from common import FIGURES, read_instance, reference
from record_files import RECORDS, read_table, save_table, starts_of, verified, write_rows

import bhfsp

SETS = "taillard", "unlimited", "setups"
# The reference leaves these out, as likely misprints. A record has to beat them all the same.
DOUBTFUL = {"ta101_200x20": 14192, "ta114_500x20": 35030}
MULTIPLIER, MODULUS = 16807, 2**31 - 1  # of Taillard's random numbers


def taillard_seed(instance):
    """The seed that gives its first times. With it, the tests need no copy of the instance."""
    first, *others = instance.ticks[:10, 0].tolist()
    states = origins = np.arange((first - 1) * MODULUS // 99, first * MODULUS // 99 + 1)
    for time in others:
        states = states * MULTIPLIER % MODULUS
        fits = 1 + 99 * states // MODULUS == time
        states, origins = states[fits], origins[fits]
    return origins.item() * pow(MULTIPLIER, -1, MODULUS) % MODULUS


def enter(table, data, path, author):
    """A flow shop's schedule is kept as its sequence and any other as starts, and checked so."""
    folder = path.parent.name
    name, file = f"{folder}/{path.stem}", f"{path.stem}.txt"
    instance = read_instance(Path(data, folder, file))
    published = DOUBTFUL.get(path.stem) or int(reference(data, folder)[file][FIGURES[folder]])
    schedule = starts = starts_of(instance, verified(instance, path, milp=False).schedule)
    if is_flow_shop := folder == "taillard":
        sequence = (np.argsort(starts[:, 0]) + 1).tolist()
        schedule = bhfsp.decode(instance, sequence)
    makespan = verified(instance, schedule, milp=False).makespan
    to_beat = table[name]["makespan"] if name in table else published
    print(name, makespan, "beats" if makespan < to_beat else "does not beat", to_beat)
    if makespan < to_beat:
        rows, separator = ([sequence], ",") if is_flow_shop else (starts, " ")
        write_rows(RECORDS / folder / file, rows, separator)
        table[name] = {
            "instance": name,
            "size": "{}×{}".format(*starts.shape),
            "published": published,
            "makespan": makespan,
            "found by": author,
            "seed": taillard_seed(instance) if is_flow_shop else "",
        }
        save([table[key] for key in sorted(table)])


def save(rows):
    cells = [
        [f"`{name}`", size, published, makespan, f"{100 * (1 - makespan / published):.2f}%", author]
        for name, size, published, makespan, author, _ in (row.values() for row in rows)
    ]
    header = "Instance", "Size", "Published", "Makespan", "Below by", "Found by"
    caption = f"{len(rows)} schedules beat a published makespan."
    save_table("published.csv", rows, "## Other people's instances", caption, header, cells)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("schedules", nargs="+", type=Path, help="each as SET/NAME.SUFFIX")
    parser.add_argument("--data", required=True, help="the folder with the sets and reference/")
    parser.add_argument("--by", required=True, help="who or what found them")
    arguments, table = parser.parse_args(), read_table("published.csv")
    for path in arguments.schedules:
        if path.parent.name not in SETS:
            sys.exit(f"{path}: put it in a folder named as its set: {', '.join(SETS)}")
        if not Path(arguments.data, path.parent.name, f"{path.stem}.txt").is_file():
            sys.exit(f"{path}: name it as its instance in {Path(arguments.data, path.parent.name)}")
        enter(table, arguments.data, path, arguments.by)
