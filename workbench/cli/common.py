"""What the commands share: exit codes, options, and the reading of an instance."""

import argparse
import csv
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import bhfsp
from bhfsp.cli.streams import Source, input_file, is_standard_input, note

DONE, INFEASIBLE, BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 0, 1, 2, 70, 130, 141
_READING = (
    *("machines", "buffers", "setups", "downtime", "rows", "empty", "number", "sheet"),
    *("encoding", "decimal", "unit", "begin", "shifts", "holidays"),
)


def numbers(text: str) -> list[int]:
    try:
        return [int(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected whole numbers like 2,3,2, not {text!r}"
        ) from None


def places(text: str) -> str | list[int | str]:
    words = text.replace(",", " ").split()
    return (
        text if text == "unlimited" else [w if w == "unlimited" else numbers(w)[0] for w in words]
    )


def add_objective(parser: argparse.ArgumentParser, default: str = "makespan") -> None:
    choices = "makespan", "tardiness", "flow_time"
    parser.add_argument("--objective", choices=choices, help=f"default: {default}")


def add_workers(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--workers", type=int, metavar="N", help="runs at a time; default: one a physical core")
    add("--scheduler", metavar="ADDRESS", help="run on the workers of a Dask scheduler")


def add_instance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "instance",
        type=input_file,
        help="a file, - for standard input, or a built-in such as example:6x2 or paper:17",
    )
    add_reading_options(parser)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading an instance").add_argument
    add("--machines", type=numbers, metavar="2,3,2", help="the count at each stage")
    add("--buffers", type=places, metavar="0,2", help="the places between stages, or unlimited")
    add("--setups", type=input_file, metavar="FILE", help="a table of setup times")
    add("--downtime", type=input_file, metavar="FILE", help="a table of stage, machine, from, to")
    add("--rows", choices=("jobs", "stages"), help="what a row stands for, where that is in doubt")
    names: dict[str, Any] = {"action": "append", "metavar": "A,B"}
    add("--stage-columns", **names, help="the stages of a table, in the order of the line")
    add("--ignore", **names, help="columns or rows of a table to leave out")
    add("--empty", choices=("skip", "zero"), help="what an empty cell among the times means")
    add("--number", type=int, metavar="N", help="which instance, in a file of several")
    add("--sheet", metavar="NAME", help="which sheet of a workbook, by name or number")
    add("--encoding", metavar="NAME", help="such as utf-8, cp1252 or gbk; default: detected")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1,234 leaves doubt")
    add = parser.add_argument_group("real dates").add_argument
    add("--unit", choices=("days", "hours", "minutes", "seconds"), help="that of the times")
    add("--begin", metavar="DATE", help='when time 0 is, as in "2026-03-02 08:00" or 08:00')
    add("--shifts", metavar="HOURS", help='the working hours, as in "Mon-Fri 6-14,14:30-22"')
    add("--holidays", metavar="DATES", help="as in 2026-05-01,2026-12-24..2026-12-26, or a file")


def read_instance(arguments: argparse.Namespace, source: Source | None = None) -> "bhfsp.Instance":
    source = arguments.instance if source is None else source
    options = given(arguments, *_READING)
    for key, lists in given(arguments, "stage_columns", "ignore").items():
        options[key] = [
            name for names in csv.reader(lists, skipinitialspace=True) for name in names
        ]
    instance = bhfsp.read(source, **options)
    if instance.layout:
        size = f"{instance.num_jobs} jobs and {instance.num_stages} stages"
        note(f"Read {source} as {instance.layout}: {size}: {_stages(instance)}.")
    return instance


def _stages(instance: "bhfsp.Instance") -> str:
    counts = [f"{count} machine{'s' * (count > 1)}" for count in instance.machines]
    if not instance.stage_names:
        return f"machines {', '.join(map(str, instance.machines))}"
    return ", ".join(
        f"{n} ({count})" for n, count in zip(instance.stage_names, counts, strict=True)
    )


def refuse_to_overwrite(source: Source, *outputs: str) -> None:
    for output in outputs:
        with suppress(OSError):  # as when one of the two is no file
            read = (
                os.fstat(sys.stdin.fileno()) if is_standard_input(source) else Path(source).stat()
            )
            if Path(output).is_file() and os.path.samestat(read, Path(output).stat()):
                raise bhfsp.InputError(f"cannot write {output}: it is the file that is being read")


def write_each(paths: Iterable[str], write: Callable[[str], object]) -> None:
    """One file that cannot be written does not cost the others."""
    failures = []
    for path in paths:
        try:
            write(path)
            if path == "-":
                note("-o - wrote a file named -. To print instead, leave it out or give --json.")
        except bhfsp.InputError as error:
            failures.append(str(error))
    if failures:
        raise bhfsp.InputError("; ".join(failures))


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The named options that the user set."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
