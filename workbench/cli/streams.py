"""The standard streams: results go out, notes go to standard error, and `-` reads."""

import argparse
import errno
import io
import os
import sys

import bhfsp

Source = str | os.PathLike[str]


def use_utf8() -> None:
    """Or else a pipe would get the system's code page, which cannot hold every name."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def show(text: str, end: str = "\n") -> None:
    try:
        print(text, end=end, flush=True)
    except OSError as error:
        # What is left in the buffer would fail again as Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is Windows's closed pipe
            raise BrokenPipeError from None
        raise bhfsp.InputError(f"cannot write to standard output: {error.strerror}") from None


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def input_file(text: str) -> Source:
    """The type of an argument that names a file to read."""
    from bhfsp.files import STANDARD_INPUT

    return STANDARD_INPUT if text == "-" else text


def is_standard_input(source: object) -> bool:
    return source is input_file("-")


def check_one_reads_input(arguments: argparse.Namespace) -> None:
    lists = (value if isinstance(value, list) else [value] for value in vars(arguments).values())
    if sum(is_standard_input(value) for values in lists for value in values) > 1:
        raise bhfsp.InputError("only one file can be -, which is standard input")
