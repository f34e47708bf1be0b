"""Regenerate the paper's Table 3: its MILP against VIG."""

import argparse
import json

from bhfsp.cli.common import DONE, INTERRUPTED, add_reading_options, read_instance
from bhfsp.cli.streams import input_file, note, show


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "instances",
        nargs="*",
        type=input_file,
        help="your own instances; default: the nine of table3:*",
    )
    add("--time-limit", type=float, metavar="S", help="for each MILP and proof; default 30")
    add("--runs", type=int, metavar="N", help="of VIG on each instance; default 10")
    add("--paper", action="store_true", help="the paper's protocol: 3600 s, 30 runs, a cold MILP")
    add("--formulation", choices=("paper", "tight"), default="paper", help="default paper")
    add(
        "--start",
        choices=("given", "cold"),
        help="the paper's formulation starts from the jobs in their given order, or from nothing; "
        "default given, but cold with --paper",
    )
    add("--solver", choices=("highs", "gurobi"), help="default: highs, or a fully licensed gurobi")
    add("--seed", type=int, default=1, metavar="N", help="of the first run; default 1")
    add("--workers", type=int, metavar="N", help="runs at a time; default: one a physical core")
    add("--json", action="store_true", help="print JSON")
    add(
        "-o",
        "--output",
        action="append",
        metavar="DIR",
        help="may be repeated; default results/table3",
    )
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from bhfsp.files import make_folder
    from bhfsp.instances import TABLE3, positive, whole_number
    from bhfsp.milp import choose_solver
    from bhfsp.studies import (
        Table3,
        complete,
        folders_for,
        open_store,
        table3_document,
        table3_tables,
        write_table3,
    )

    limit, runs = (3600, 30) if arguments.paper else (30, 10)
    protocol = Table3(
        positive(limit if arguments.time_limit is None else arguments.time_limit, "the time limit"),
        whole_number(runs if arguments.runs is None else arguments.runs, "runs", 1, 10_000),
        choose_solver(arguments.solver),
        whole_number(arguments.seed, "the seed", 0, 2**62),
        arguments.formulation,
        _start(arguments),
    )
    instances = [read_instance(arguments, source) for source in arguments.instances or TABLE3]
    folders = folders_for("table3", arguments.output)
    for folder in folders:
        make_folder(folder)
    with open_store(folders[-1]) as store:
        note(str(protocol))
        rows = [protocol.row(instance, store) for instance in instances]
        planned = [run for row in rows for run in row.runs]
        finished = complete(planned, store, arguments.workers, retry_crashed=True)
        document = table3_document(protocol, rows, finished.records)
        write_table3(document, rows, finished.records, store, folders)
    if arguments.json:
        show(json.dumps(document, indent=1, ensure_ascii=False))
    else:
        show("\n\n".join(table.text() for table in table3_tables(document)))
    for folder in folders:
        note(f"Wrote table3.html, .md, .csv, .tex and .json in {folder}")
    return INTERRUPTED if finished.interrupted else DONE


def _start(arguments: argparse.Namespace) -> str:
    from bhfsp.instances import InputError

    if arguments.formulation == "paper":
        return arguments.start or ("cold" if arguments.paper else "given")
    if arguments.start:
        raise InputError("the tight formulation always starts from a search: leave out --start")
    return "search"
