"""What the commands share: exit codes, options, and the reading of an instance."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import bhfsp
from bhfsp.cli.streams import Source, input_file, is_standard_input, note

DONE, INFEASIBLE, BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 0, 1, 2, 70, 130, 141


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
    add("--rows", choices=("jobs", "stages"), help="what a row of a square matrix stands for")
    add("--number", type=int, metavar="N", help="which instance, in a file of several")
    add("--sheet", metavar="NAME", help="which sheet of a workbook, by name or number")
    add("--encoding", metavar="NAME", help="such as utf-8, cp1252 or gbk; default: detected")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1,234 leaves doubt")
    add("--unit", choices=("hours", "minutes", "seconds"), help="for cells that are durations")


def read_instance(arguments: argparse.Namespace, source: Source | None = None) -> "bhfsp.Instance":
    source = arguments.instance if source is None else source
    options = "machines", "buffers", "rows", "number", "sheet", "encoding", "decimal", "unit"
    instance = bhfsp.read(source, **given(arguments, *options, "setups", "downtime"))
    if instance.layout:
        size = f"{instance.num_jobs} jobs and {instance.num_stages} stages"
        note(f"Read {source} as {instance.layout}: {size}.")
    return instance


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
        except bhfsp.InputError as error:
            failures.append(str(error))
    if failures:
        raise bhfsp.InputError("; ".join(failures))


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The named options that the user set."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
