"""Check a schedule by the shop's rules and by the paper's MILP."""

import argparse
import json

import bhfsp
from bhfsp._cli.common import DONE, INFEASIBLE, add_instance, given, read_instance


def configure(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    add = parser.add_argument
    add("schedule", help="a result document")
    add("--milp", action=argparse.BooleanOptionalAction, help="default: where it is quick")
    add("--tolerance", type=float, metavar="T", help="the error allowed in a time; default 1e-5")
    add("--json", action="store_true", help="print the report as JSON")


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments)
    report = bhfsp.verify(instance, arguments.schedule, **given(arguments, "milp", "tolerance"))
    if arguments.json:
        print(json.dumps(report.to_dict(), indent=1, ensure_ascii=False))
    else:
        print(f"{'feasible' if report.feasible else 'infeasible'}, makespan {report.makespan}")
        print(f"checks: {', '.join(report.checks)}")
        for violation in report.violations:
            print(f"{violation.check}, constraint ({violation.constraint}): {violation.message}")
    return DONE if report.feasible else INFEASIBLE
