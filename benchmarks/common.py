"""What the benchmarks share. Run each with the machine otherwise idle."""

import csv
from pathlib import Path

from tabulate import tabulate

from bhfsp.computer import description


def seconds_for(instance, cpu=10):
    """The paper's budget, J·S·CPU ms."""
    return instance.num_jobs * instance.num_stages * cpu / 1000


def budget_of(spec, instance):
    """The method, seconds and threads of METHOD[:TIME[:THREADS]]."""
    method, time, threads = [*(given := spec.split(":")), *["10", "1"][len(given) - 1 :]]
    seconds = float(time[:-1]) if time.endswith("s") else seconds_for(instance, float(time))
    return method, seconds, int(threads)


def reference(data, name):
    """The rows of DATA/reference/NAME.csv, by their first column."""
    with Path(data, "reference", f"{name}.csv").open() as file:
        return {next(iter(row.values())): row for row in csv.DictReader(file)}


def show(header, rows, *conclusions):
    print(tabulate(rows, header, "pipe", floatfmt=".2f"), "", *conclusions, description(), sep="\n")
