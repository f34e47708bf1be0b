"""What the commands share: exit codes, options, and the printing of a result."""

import argparse
import sys
from pathlib import Path
from typing import Any

import bhfsp
from bhfsp.instances._errors import InputError

DONE, INFEASIBLE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def numbers(text: str) -> list[int]:
    try:
        return [int(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected whole numbers like 2,3,2, not {text!r}"
        ) from None


def add_instance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instance", help="a file, or a built-in such as example:6x2 or paper:17")
    add_reading_options(parser)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading an instance").add_argument
    add("--machines", type=numbers, metavar="2,3,2", help="the count at each stage")
    add("--buffers", type=numbers, metavar="0,2", help="the places between neighbouring stages")
    add("--rows", choices=("jobs", "stages"), help="what a row of a square matrix stands for")
    add("--number", type=int, metavar="N", help="which instance, in a file of several")
    add("--sheet", metavar="NAME", help="which sheet of a workbook, by name or number")
    add("--encoding", metavar="NAME", help="such as utf-8, cp1252 or gbk; default: detected")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1,234 leaves doubt")
    add("--unit", choices=("hours", "minutes", "seconds"), help="for cells that are durations")


def read_instance(arguments: argparse.Namespace, source: str | None = None) -> "bhfsp.Instance":
    source = source or arguments.instance
    options = "machines", "buffers", "rows", "number", "sheet", "encoding", "decimal", "unit"
    instance = bhfsp.read(source, **given(arguments, *options))
    if instance.layout:
        size = f"{instance.num_jobs} jobs and {instance.num_stages} stages"
        note(f"Read {source} as {instance.layout}: {size}.")
    return instance


def refuse_to_overwrite(source: str, *outputs: str | None) -> None:
    for output in filter(None, outputs):
        if Path(output).exists() and Path(source).exists() and Path(output).samefile(source):
            raise InputError(f"cannot write {output}: it is the file that is being read")


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The named options that the user set."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
