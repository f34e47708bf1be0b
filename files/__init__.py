"""Instances, schedules, results and report tables, from and to files."""

from bhfsp.files.access import (
    STANDARD_INPUT,
    FilePath,
    check_writable,
    make_folder,
    replacing,
    write_text,
)
from bhfsp.files.instance_tables import instance_tables
from bhfsp.files.instances import format_document, format_text, read
from bhfsp.files.models import model_format, write_model
from bhfsp.files.report_tables import Table
from bhfsp.files.schedules import GivenSchedule, ScheduleReader, format_result
from bhfsp.files.sheets import FORBIDDEN, Notation, write_csv
from bhfsp.files.template import write_template
from bhfsp.files.writer import check_result_file, is_document, write

__all__ = [
    "FORBIDDEN",
    "STANDARD_INPUT",
    "FilePath",
    "GivenSchedule",
    "Notation",
    "ScheduleReader",
    "Table",
    "check_result_file",
    "check_writable",
    "format_document",
    "format_result",
    "format_text",
    "instance_tables",
    "is_document",
    "make_folder",
    "model_format",
    "read",
    "replacing",
    "write",
    "write_csv",
    "write_model",
    "write_template",
    "write_text",
]
