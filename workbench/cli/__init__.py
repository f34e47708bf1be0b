"""The command line. A command's module is light to import, so that `--help` is quick."""

import argparse
import logging
import sys
import traceback
from collections.abc import Sequence
from typing import Any, NoReturn

import bhfsp
from bhfsp.cli.commands import COMMANDS
from bhfsp.cli.common import BAD_INPUT, BROKEN_PIPE, INTERNAL_ERROR, INTERRUPTED
from bhfsp.cli.streams import check_one_reads_input, note, use_utf8


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


class _Command(_Parser):
    """Its files may stand before, between or behind its options."""

    _is_parsing = False

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if self._is_parsing:  # the intermixed kind makes two passes of the plain one
            return super().parse_known_args(args, namespace)
        self._is_parsing = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._is_parsing = False


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: an option added later would make one ambiguous, and so break a script.
    parser = _Parser("bhfsp", description="The blocking hybrid flow shop.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"bhfsp {bhfsp.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", parser_class=_Command)
    for module in COMMANDS:
        name, purpose = module.__name__.rpartition(".")[2], module.__doc__
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def _run(argv: Sequence[str]) -> int:
    if not argv:
        _parser().print_help(sys.stderr)
        return BAD_INPUT
    arguments = _parser().parse_args(argv)
    check_one_reads_input(arguments)
    return arguments.run(arguments)


def main(argv: Sequence[str] | None = None) -> int:
    use_utf8()
    logging.basicConfig(format="%(message)s")  # or Pyomo would log to standard output
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except SystemExit:  # as after --help, which should not wait for the import below
        raise
    except bhfsp.InputError as error:
        note(f"bhfsp: error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        note("Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:  # as in `bhfsp ... | head`
        return BROKEN_PIPE
    except MemoryError:
        note("bhfsp: error: out of memory")
        return INTERNAL_ERROR
    except Exception:  # Python would exit with 1, which says "infeasible"
        traceback.print_exc()
        note("bhfsp: internal error. Please report it, with the lines above.")
        return INTERNAL_ERROR
