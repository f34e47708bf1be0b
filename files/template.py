"""A small workbook with every feature, for a planner to overwrite."""

from datetime import datetime
from pathlib import Path
from typing import Any

from bhfsp.files.access import FilePath
from bhfsp.files.sheets import write_workbook
from bhfsp.instances import InputError


def _monday(hour: int, minute: int = 0) -> datetime:
    return datetime(2026, 3, 2, hour, minute)


_SHEETS: dict[str, list[list[Any]]] = {
    "Jobs": [
        [
            "job",
            "quantity",
            "family",
            "release",
            "due",
            "weight",
            "Cut 1",
            "Cut 2",
            "Weld",
            "Paint",
        ],
        ["machines", None, None, None, None, None, 2, None, 1, 2],
        ["buffers", None, None, None, None, None, 0, None, 1],
        ["Frame", 2, "blue", None, _monday(13), 3, 40, 60, 45, 30],
        ["Door", 1, "orange", _monday(9, 30), _monday(15), 1, 30, 40, "-", 40],
        ["Gate", 1, "blue", None, _monday(12), 1, 50, "-", 70, 30],
        ["Panel", 2, "orange", None, None, 1, 20, 30, 25, 50],
    ],
    "Setups": [
        ["Paint", "blue", "orange"],
        ["blue", 0, 20],
        ["orange", 30, 0],
        ["(first)", 10, 10],
    ],
    "Downtime": [["stage", "machine", "from", "to"], ["Weld", 1, _monday(10), _monday(10, 45)]],
    "Calendar": [
        ["calendar", "value"],
        ["unit", "minutes"],
        ["begin", _monday(8)],
        ["shifts", "Mon-Fri 08:00-12:00, 12:30-16:30"],
        ["holidays", "2026-04-03..2026-04-06"],
    ],
    "Help": [
        ["Where", "What to write"],
        ["Jobs", "A row for each job, and a column for each stage in the order of the line."],
        [
            "Row machines",
            "How many a stage has. Where they differ, give each a column, as Cut has.",
        ],
        ["Row buffers", "How many jobs can wait behind a stage: a count, or unlimited."],
        ["-", "The job skips the stage, or may not use that machine."],
        ["quantity", "Copies of the job."],
        ["family", "Jobs of one family have the same setups."],
        ["release", "The earliest start: a date, or the working time from the begin."],
        ["due, weight", "For bhfsp solve FILE --objective tardiness."],
        ["Setups", "From the family at the side to that on top. The corner names the stage."],
        ["Downtime", "When a machine cannot work."],
        ["Calendar", "The unit of the times, when the plan begins, and when the shop works."],
        ["Optional", "Delete what you do not need. Only the times and the machines must stay."],
        [
            "Next",
            "bhfsp show FILE prints how it is read; bhfsp solve FILE -o result.xlsx solves it.",
        ],
    ],
}


def write_template(path: FilePath) -> None:
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"cannot write {path}: the template's name must end in .xlsx")
    if Path(path).exists():
        raise InputError(
            f"cannot write {path}: it exists, and may be filled in; choose another name"
        )
    write_workbook(path, _SHEETS)
