"""What the commands share: exit codes, options, and the printing of a result."""

import argparse
import sys
from typing import Any

import bhfsp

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
    group = parser.add_argument_group("reading an instance")
    group.add_argument("--machines", type=numbers, metavar="2,3,2", help="the count at each stage")
    group.add_argument("--rows", choices=("jobs", "stages"), help="what a row of times stands for")


def read_instance(arguments: argparse.Namespace, source: str | None = None) -> "bhfsp.Instance":
    return bhfsp.read(source or arguments.instance, **given(arguments, "machines", "rows"))


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The named options that the user set."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
