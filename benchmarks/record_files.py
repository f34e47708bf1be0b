"""The forms in which records are kept: schedules, CSV tables, and the tables of docs/records.md."""

import csv
import re
import sys
from pathlib import Path

import numpy as np
from tabulate import tabulate

import bhfsp

ROOT = Path(__file__).parents[1]
RECORDS, PAGE = ROOT / "records", ROOT / "docs/records.md"


def verified(instance, schedule, **options):
    """The report of a feasible schedule. Any other ends the program."""
    try:
        report = bhfsp.verify(instance, schedule, **options)
    except bhfsp.InputError as error:
        sys.exit(str(error))
    if not report.feasible:
        sys.exit(f"it is no schedule of {instance.name}: {report.violations[0].message}")
    return report


def starts_of(instance, schedule):
    """In whole numbers, with a row for each job."""
    starts = np.zeros(instance.ticks.shape, np.int64)
    starts[schedule.job - 1, schedule.stage - 1] = np.floor(schedule.start + 0.25)
    return starts


def write_rows(path, rows, separator=" "):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows))


def read_table(name):
    """The rows of a CSV file in records/, by instance."""
    rows = csv.DictReader((RECORDS / name).read_text("utf-8").splitlines())
    numbers = {"makespan", "bound", "published"}
    return {r["instance"]: r | {key: int(r[key]) for key in numbers & set(r)} for r in rows}


def save_table(name, rows, heading, caption, header, cells):
    """Writes the rows to a CSV file in records/, and the cells below their heading on the page."""
    with (RECORDS / name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([rows[0], *(r.values() for r in rows)])
    _show_on_page(heading, caption, header, cells)


def _show_on_page(heading, caption, header, cells):
    """Replaces the table of instances below the heading, and the line before it."""
    cells = [[*row, re.sub(r"[\\|<*_\[`]", r"\\\g<0>", author)] for *row, author in cells]
    table = re.sub(" +\\|", " |", tabulate(cells, header, "github", disable_numparse=True))
    above, _, below = PAGE.read_text("utf-8").partition(heading)
    old = re.search(r".*\n\n\| Instance .*\n(\|.*\n)+", below)
    below = f"{below[: old.start()]}{caption}\n\n{table}\n{below[old.end() :]}"
    PAGE.write_text(above + heading + below, "utf-8")
