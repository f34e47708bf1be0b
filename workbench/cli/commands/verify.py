"""Check a schedule by the shop's rules and by the paper's MILP."""

import argparse
import json

import bhfsp
from bhfsp.cli.common import DONE, INFEASIBLE, read_instance
from bhfsp.cli.schedules import add_schedule, check_schedule
from bhfsp.cli.streams import show


def configure(parser: argparse.ArgumentParser) -> None:
    add_schedule(parser)
    add = parser.add_argument
    add("--milp", action=argparse.BooleanOptionalAction, help="default: where it is quick")
    add("--json", action="store_true", help="print the report as JSON")


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments)
    report = check_schedule(arguments, instance, arguments.milp)
    if arguments.json:
        show(json.dumps(report.to_dict(), indent=1, ensure_ascii=False))
    else:
        show(_feasible(report, instance.job_names) if report.feasible else _infeasible(report))
    return DONE if report.feasible else INFEASIBLE


def _checks(report: "bhfsp.Report") -> str:
    return f"checked by: {', '.join(report.checks)}; tolerance {report.tolerance:g}"


def _feasible(report: "bhfsp.Report", job_names: tuple[str, ...] | None) -> str:
    from bhfsp.files import Table

    stages = report.to_dict()["stages"]
    optional = "stage_name", "buffer_wait", "setup"
    header = [key for key in stages[0] if key not in optional or any(s[key] for s in stages)]
    value = f"{report.objective} {report.value}, " * (report.objective != "makespan")
    late = [f"{job} ({job_names[job - 1]})" if job_names else str(job) for job in report.late_jobs]
    return "\n".join(
        [
            f"feasible, {value}makespan {report.makespan}",
            *[f"late jobs: {', '.join(late)}"] * bool(late),
            f"lower bound {report.lower_bound} ({report.bound_source}), gap {report.gap:.2%}",
            _checks(report) + "\n",
            Table("", header, [[stage[key] for key in header] for stage in stages]).text(),
        ]
    )


def _infeasible(report: "bhfsp.Report") -> str:
    verdict = f"infeasible, makespan {report.makespan}"
    if report.blocking_only:
        verdict = "infeasible only by blocking: with enough buffer space it would be feasible"
    lines = [f"{v.check}, constraint ({v.constraint}): {v.message}" for v in report.violations]
    return "\n".join([verdict, _checks(report), *lines])
