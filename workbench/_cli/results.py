"""Showing and saving a result, for `solve` and `decode`."""

import argparse

import bhfsp
from bhfsp._cli.common import DONE, INFEASIBLE, note, refuse_to_overwrite

_MOST_OPERATIONS_SHOWN = 60


def add_output_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print the result document")
    group.add_argument("-o", "--output", metavar="FILE", help="write .json, .csv or .xlsx")
    group.add_argument("--gantt", metavar="FILE", help="draw .png, .svg, .pdf or .html")


def check_outputs(arguments: argparse.Namespace, instance: "bhfsp.Instance") -> None:
    """Refuses before solving what could not be written afterwards."""
    from bhfsp._charts.formats import check_chart
    from bhfsp._write import check_result_file

    refuse_to_overwrite(arguments.instance, arguments.output, arguments.gantt)
    if arguments.output:
        check_result_file(instance, arguments.output)
    if arguments.gantt:
        check_chart(instance, arguments.gantt)


def deliver(arguments: argparse.Namespace, result: "bhfsp.Result") -> int:
    from bhfsp._write import is_document
    from bhfsp.instances._document import format_result

    if result.interrupted:
        note("Interrupted: this is the best result so far.")
    try:
        if arguments.output and (result.schedule or is_document(arguments.output)):
            bhfsp.write(result, arguments.output)
        if arguments.gantt and result.schedule:
            bhfsp.gantt(result.instance, result.schedule, arguments.gantt)
    finally:  # a full disk must not cost the result
        print(format_result(result) if arguments.json else _summary(result), end="")
    if result.schedule is None:
        note("No schedule was found in the time.")
        return INFEASIBLE
    if not (arguments.json or arguments.output) and len(result.schedule) > _MOST_OPERATIONS_SHOWN:
        note("To get the schedule itself, add -o FILE or --json.")
    return DONE


def _summary(result: "bhfsp.Result") -> str:
    from bhfsp._tables import Table

    instance = result.instance
    distance = f", at most {result.gap:.2%} from optimal" if result.gap else ""
    options = "".join(f", {name} {value}" for name, value in result.options.items())
    effort = f", {result.iterations:,} iterations" if result.iterations else ""
    facts = {
        "instance": f"{instance.name}: {instance.num_jobs} jobs, {instance.num_stages} stages",
        "method": f"{result.method}{options}: {result.seconds:.2f} s{effort}",
        "makespan": "none" if result.makespan is None else result.makespan,
        "lower bound": f"{result.lower_bound} ({result.bound_source})",
        "status": result.status + distance,
    }
    text = "".join(f"{name:<13}{fact}\n" for name, fact in facts.items())
    if result.schedule is None or len(result.schedule) > _MOST_OPERATIONS_SHOWN:
        return text
    operations = result._operations()
    table = Table("", list(operations[0]), [list(row.values()) for row in operations])
    return f"{text}\n{table.text()}\n"
