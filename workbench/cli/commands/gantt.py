"""Draw a schedule, feasible or not, as a picture or a page."""

import argparse

import bhfsp
from bhfsp.cli.common import DONE, INFEASIBLE, read_instance, write_each
from bhfsp.cli.schedules import add_schedule, check_schedule
from bhfsp.cli.streams import note


def configure(parser: argparse.ArgumentParser) -> None:
    add_schedule(parser)
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        required=True,
        metavar="FILE",
        help=".png, .svg, .pdf or .html; may be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    from bhfsp.charts import check_chart

    instance = read_instance(arguments)
    for path in arguments.output:
        check_chart(instance, path)
    report = check_schedule(arguments, instance, milp=False)
    write_each(arguments.output, lambda path: bhfsp.gantt(instance, report, path))
    if not report.feasible:
        note(f"The schedule is infeasible, as the chart shows: {report.violations[0].message}")
    return DONE if report.feasible else INFEASIBLE
