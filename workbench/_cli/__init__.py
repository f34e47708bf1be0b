"""The command line. A command's module is light to import, so that `--help` is quick."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import bhfsp
from bhfsp._cli import decode, export, gantt, generate, solve, study, table3, verify
from bhfsp._cli.common import BAD_INPUT, INTERRUPTED, note
from bhfsp.instances._errors import InputError

_COMMANDS = solve, verify, gantt, decode, table3, study, export, generate


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: an option added later would make one ambiguous, and so break a script.
    parser = _Parser("bhfsp", description="The blocking hybrid flow shop.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"bhfsp {bhfsp.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _COMMANDS:
        name, purpose = module.__name__.rpartition(".")[2], module.__doc__
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    logging.basicConfig(format="%(message)s")  # or Pyomo would log to standard output
    arguments = _parser().parse_args(argv)
    try:
        status = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except InputError as error:
        note(f"bhfsp: error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        note("Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:  # as in `bhfsp ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
