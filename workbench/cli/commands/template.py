"""Write a small filled-in workbook with every feature, to overwrite with your own line."""

import argparse

from bhfsp.cli.common import DONE, write_each
from bhfsp.cli.streams import note


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", action="append", required=True, metavar="FILE", help="a new .xlsx"
    )


def run(arguments: argparse.Namespace) -> int:
    from bhfsp.files import write_template

    write_each(arguments.output, write_template)
    note(f"Wrote {', '.join(arguments.output)}. Its sheet Help explains the others.")
    return DONE
