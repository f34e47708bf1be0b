"""Draw a schedule, feasible or not, as a picture or a page."""

import argparse

import bhfsp
from bhfsp._cli.claims import add_claim, check_claim
from bhfsp._cli.common import DONE, INFEASIBLE, note, read_instance


def configure(parser: argparse.ArgumentParser) -> None:
    add_claim(parser)
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help=".png, .svg, .pdf or .html"
    )


def run(arguments: argparse.Namespace) -> int:
    from bhfsp._charts.formats import check_chart

    instance = read_instance(arguments)
    check_chart(instance, arguments.output)
    report = check_claim(arguments, instance, milp=False)
    bhfsp.gantt(instance, report, arguments.output)
    if not report.feasible:
        note(f"The schedule is infeasible, as the chart shows: {report.violations[0].message}")
    return DONE if report.feasible else INFEASIBLE
