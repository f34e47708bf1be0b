"""Rank what one more machine at each stage, or one more place in each buffer, would gain."""

import argparse
import json

import bhfsp
from bhfsp.cli.common import (
    DONE,
    INTERRUPTED,
    add_instance,
    add_objective,
    add_workers,
    given,
    read_instance,
)
from bhfsp.cli.streams import note, show

_OPTIONS = "objective", "time_limit", "iterations", "seed", "workers", "scheduler", "output"


def configure(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    add_objective(parser)
    add = parser.add_argument
    add("--time-limit", type=float, metavar="S", help="for each change; default: as for solve")
    add("--iterations", type=int, metavar="N", help="a budget that makes the answer repeatable")
    add("--seed", type=int, metavar="N", help="default 1")
    add_workers(parser)
    add("--json", action="store_true", help="print the document")
    add(
        "-o",
        "--output",
        action="append",
        metavar="DIR",
        help="may be repeated; default results/whatif",
    )


def run(arguments: argparse.Namespace) -> int:
    from bhfsp.studies import folders_for, whatif_table

    document = bhfsp.whatif(read_instance(arguments), **given(arguments, *_OPTIONS))
    show(
        json.dumps(document, ensure_ascii=False)
        if arguments.json
        else whatif_table(document).text()
    )
    for folder in folders_for("whatif", arguments.output):
        note(f"Wrote whatif.html, .png, .csv and .json in {folder}")
    return DONE if document["complete"] else INTERRUPTED
