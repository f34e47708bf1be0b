"""Showing and saving a result, for `solve` and `decode`."""

import argparse
from typing import Any

import bhfsp
from bhfsp.cli.common import DONE, INFEASIBLE, refuse_to_overwrite, write_each
from bhfsp.cli.streams import note, show

_MOST_OPERATIONS_SHOWN = 60


def add_output_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output", "-o and --gantt may be repeated.").add_argument
    files: dict[str, Any] = {"action": "append", "default": [], "metavar": "FILE"}
    add("--least-blocking", action="store_true", help="delay starts, to hold machines briefly")
    add("--json", action="store_true", help="print the result document")
    add("-o", "--output", **files, help="write .json, .csv or .xlsx")
    add("--gantt", **files, help="draw .png, .svg, .pdf or .html")


def check_outputs(arguments: argparse.Namespace, instance: "bhfsp.Instance") -> None:
    """Refuses before solving what could not be written afterwards."""
    from bhfsp.charts import check_chart
    from bhfsp.files import check_result_file

    if instance.calendar:  # which raises if it has no unit
        instance.calendar.text(instance.ticks.max() / instance.scale)
    refuse_to_overwrite(arguments.instance, *arguments.output, *arguments.gantt)
    for path in arguments.output:
        check_result_file(instance, path)
    for path in arguments.gantt:
        check_chart(instance, path)


def deliver(arguments: argparse.Namespace, result: "bhfsp.Result") -> int:
    from bhfsp.files import format_result, is_document

    def write(path: str) -> None:
        if result.schedule is None and not is_document(path):
            note(f"{path} is not written, for lack of a schedule.")
        elif path in arguments.gantt:
            bhfsp.gantt(result.instance, result, path)
        else:
            bhfsp.write(result, path)

    if result.interrupted:
        note("Interrupted: this is the best result so far.")
    try:
        write_each([*arguments.output, *arguments.gantt], write)
    finally:  # a full disk must not cost the result
        show(format_result(result) if arguments.json else _summary(result), end="")
    if result.schedule is None:
        note("No schedule was found in the time.")
        return INFEASIBLE
    if not (arguments.json or arguments.output) and len(result.schedule) > _MOST_OPERATIONS_SHOWN:
        note("To get the schedule itself, add -o FILE or --json.")
    return DONE


def _summary(result: "bhfsp.Result") -> str:
    from bhfsp.files import Table
    from bhfsp.records import best_known
    from bhfsp.solving import operation_records

    instance = result.instance
    distance = f", at most {result.gap:.2%} from optimal" if result.gap else ""
    options = "".join(f", {name} {value}" for name, value in result.options.items())
    effort = f", {result.iterations:,} iterations" if result.iterations else ""
    facts = {
        "instance": f"{instance.name}: {instance.num_jobs} jobs, {instance.num_stages} stages",
        "method": f"{result.method}{options}: {result.seconds:.2f} s{effort}",
        result.objective: "none" if result.value is None else result.value,
        "makespan": "none" if result.makespan is None else result.makespan,
        "lower bound": f"{result.lower_bound} ({result.bound_source})",
        "status": result.status + distance,
    }
    if (record := best_known(instance, result.objective)) and result.makespan is not None:
        above, proven = (
            record.distance(result.makespan),
            ", optimal" * (record.bound == record.makespan),
        )
        place = f"{abs(above):.2f}% {'above' if above > 0 else 'below, a new record'}"
        facts["best known"] = f"{record.makespan}{proven}; this is {place if above else 'equal'}"
    if instance.calendar and result.makespan is not None:
        facts["ends"] = instance.calendar.text(result.makespan, is_an_end=True)
    text = "".join(f"{name:<13}{fact}\n" for name, fact in facts.items())
    if result.schedule is None or len(result.schedule) > _MOST_OPERATIONS_SHOWN:
        return text
    operations = operation_records(result)
    header = list(dict.fromkeys(key for row in operations for key in row))
    table = Table("", header, [[row.get(key, 0) for key in header] for row in operations])
    return f"{text}\n{table.text()}\n"
