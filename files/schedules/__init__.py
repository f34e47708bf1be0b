"""Anybody's schedule from a file, and our results as documents and work lists."""

from bhfsp.files.schedules.completion import GivenSchedule
from bhfsp.files.schedules.document import format_result
from bhfsp.files.schedules.reader import ScheduleReader
from bhfsp.files.schedules.work_list import MAX_SHEET_ROWS, result_sheets, work_list

__all__ = [
    "MAX_SHEET_ROWS",
    "GivenSchedule",
    "ScheduleReader",
    "format_result",
    "result_sheets",
    "work_list",
]
