"""Rerun one of the paper's experiments, or run a study of your own."""

import argparse
import json
from pathlib import Path

import bhfsp
from bhfsp.cli.common import (
    DONE,
    INTERRUPTED,
    add_objective,
    add_reading_options,
    add_workers,
    given,
    read_instance,
)
from bhfsp.cli.streams import Source, input_file, is_standard_input, note, show

_NAMES = "calibration", "decoding", "local-search", "comparison", "custom"
_PROTOCOL = "objective", "methods", "runs", "cpu", "time_limit", "iterations", "seed"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("name", choices=_NAMES, metavar="NAME", help="%(choices)s")
    add(
        "instances",
        nargs="*",
        type=input_file,
        help="files, folders or built-ins; default: the study's own",
    )
    add(
        "--methods",
        type=lambda text: text.split(","),
        metavar="A,B",
        help="such as vig,vig:d=4,mine.py:solve",
    )
    add_objective(parser)
    add("--paper", action="store_true", help="the paper's protocol, in place of a few minutes")
    add("--runs", type=int, metavar="N", help="of each method on each instance")
    add("--cpu", type=float, metavar="X", help="a budget of J·S·X ms a run")
    add("--time-limit", type=float, metavar="S", help="a budget of seconds a run")
    add("--iterations", type=int, metavar="N", help="a budget that makes the study repeatable")
    add("--seed", type=int, metavar="N", help="of the first run; default 1")
    add_workers(parser)
    add("--retry-crashed", action="store_true", help="make the stored runs that crashed again")
    add("--report-only", action="store_true", help="redraw the stored study, without solving")
    add("--json", action="store_true", help="print the study's document")
    add(
        "-o",
        "--output",
        action="append",
        metavar="DIR",
        help="may be repeated; default results/NAME",
    )
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from bhfsp.files import Table
    from bhfsp.studies import folders_for, redraw

    if not arguments.report_only:
        document = bhfsp.study(
            arguments.name,
            instances=[
                read_instance(arguments, file) for s in arguments.instances for file in _files(s)
            ],
            **given(
                arguments, *_PROTOCOL, "paper", "output", "workers", "scheduler", "retry_crashed"
            ),
        )
    elif arguments.instances or arguments.paper or given(arguments, *_PROTOCOL):
        raise bhfsp.InputError(
            "--report-only redraws the study as it was last run, and takes only -o"
        )
    else:
        document = redraw(arguments.name, arguments.output)
    if arguments.json:
        show(json.dumps(document, ensure_ascii=False))
    else:
        tables = [Table(**table).text() for table in document["tables"].values()]
        show("\n\n".join([*tables[1:], tables[0], *document["notes"]]))
    for folder in folders_for(arguments.name, arguments.output):
        note(f"Wrote report.html and its parts in {folder}")
    is_pending = any(run["status"] == "pending" for run in document["runs"])
    return INTERRUPTED if is_pending and not arguments.report_only else DONE


def _files(source: Source) -> list[Source]:
    if is_standard_input(source) or not Path(source).is_dir():
        return [source]
    files = [
        p for p in sorted(Path(source).iterdir()) if p.is_file() and not p.name.startswith(".")
    ]
    if not files:
        raise bhfsp.InputError(f"the folder {source} has no files")
    return list(map(str, files))
