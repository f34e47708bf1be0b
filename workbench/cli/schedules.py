"""Reading and checking a schedule, for `verify` and `gantt`."""

import argparse

import bhfsp
from bhfsp.cli.common import add_instance, add_objective, given
from bhfsp.cli.streams import input_file, note


def add_schedule(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    parser.add_argument(
        "schedule",
        nargs="?",
        type=input_file,
        help="JSON, CSV or a workbook, or a file with a sequence; - for standard input",
    )
    add_objective(parser, "that of a result document, or else makespan")
    add = parser.add_argument_group("reading a schedule").add_argument
    add("--sequence", metavar="1,2,3", help="a job sequence, in place of a file")
    add("--makespan", type=float, metavar="T", help="the makespan that is claimed")
    add("--tolerance", type=float, metavar="T", help="the error allowed in a time; default 1e-5")
    add("--schedule-sheet", metavar="NAME", help="which sheet of the schedule's workbook")


def check_schedule(
    arguments: argparse.Namespace, instance: "bhfsp.Instance", milp: bool | None
) -> "bhfsp.Report":
    if (arguments.schedule is None) == (arguments.sequence is None):
        raise bhfsp.InputError("give either a schedule file or --sequence")
    source = arguments.schedule
    if source is None:
        words = arguments.sequence.split("," if "," in arguments.sequence else None)
        source = [word.strip() for word in words]
    options = given(arguments, "objective", "makespan", "tolerance", "encoding", "decimal", "unit")
    report = bhfsp.verify(instance, source, milp=milp, sheet=arguments.schedule_sheet, **options)
    for remark in report.notes:
        note(remark)
    return report
