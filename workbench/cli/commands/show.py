"""Print all that is understood of an instance, without solving."""

import argparse

import bhfsp
from bhfsp.cli.common import DONE, add_instance, read_instance
from bhfsp.cli.streams import show


def configure(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    parser.add_argument("--json", action="store_true", help="print the instance as JSON")


def run(arguments: argparse.Namespace) -> int:
    from bhfsp.files import format_document

    instance = read_instance(arguments)
    show(format_document(instance).rstrip() if arguments.json else _description(instance))
    return DONE


def _description(instance: "bhfsp.Instance") -> str:
    from bhfsp.files import instance_tables

    facts = {
        "instance": f"{instance.name}: {instance.num_jobs} jobs, {instance.num_stages} stages",
        "layout": instance.layout or "built in",
        "unit": instance.unit or "not known",
    }
    for key, value in (instance.calendar.keywords() if instance.calendar else {}).items():
        facts[key] = ", ".join(value) if isinstance(value, list) else value
    lines = [f"{key:<13}{fact}" for key, fact in facts.items()]
    lines += [f"{'note':<13}{note}" for note in instance.notes]
    return "\n\n".join(["\n".join(lines), *(table.text() for table in instance_tables(instance))])
