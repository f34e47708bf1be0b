"""What the benchmarks share. Run each with the machine otherwise idle."""

import csv
from pathlib import Path

from tabulate import tabulate

import bhfsp
from bhfsp.computer import description

# For each set of instances, the column of its reference file that we measure against.
FIGURES = {
    "balanced": "authors_vig_mean",
    "plants": "prototype",
    "setups": "best_known",
    "table3": "best_known",
    "taillard": "best_known",
    "unlimited": "best_cp",
    "unrelated": "best_known",
}


def budget_of(spec, instance):
    """The method, seconds and threads of METHOD[:TIME[:THREADS]]."""
    method, time, threads = [*(given := spec.split(":")), *["10", "1"][len(given) - 1 :]]
    unit = 1 if time.endswith("s") else instance.num_jobs * instance.num_stages / 1000
    return method, float(time.removesuffix("s")) * unit, int(threads)


def solve_within(spec, instance, **options):
    """METHOD[:TIME[:THREADS]], where METHOD is ours or `cpsat`."""
    method, seconds, threads = budget_of(spec, instance)
    if method != "cpsat":
        return bhfsp.solve(instance, method, time_limit=seconds, threads=threads, **options)
    from cumulative import solve_cumulative  # which needs the extra `benchmarks`

    return solve_cumulative(instance, seconds, threads)


def read_instance(path):
    """A file in one of DATA's folders."""
    if path.suffix != ".txt":
        return bhfsp.read(path)
    if path.parent.name in ("unlimited", "setups"):
        return bhfsp.read(path, rows="jobs", buffers="unlimited")
    return bhfsp.read(path, rows="stages")


def keep(result, folder, path):
    """Saves the result for an instance's file, as FOLDER/SET/NAME.json."""
    (folder / path.parent.name).mkdir(parents=True, exist_ok=True)
    bhfsp.write(result, folder / path.parent.name / f"{path.stem}.json")


def reference(data, name):
    """The rows of DATA/reference/NAME.csv, by their first column."""
    name = "taillard_blocking" if name == "taillard" else name
    with Path(data, "reference", f"{name}.csv").open() as file:
        return {next(iter(row.values())): row for row in csv.DictReader(file)}


def show(header, rows, *conclusions):
    print(tabulate(rows, header, "pipe", floatfmt=".2f"), "", *conclusions, description(), sep="\n")
