"""Instances from and to planners' tables and the field's text layouts."""

from bhfsp.files.instances.reader import read
from bhfsp.files.instances.table import table_rows
from bhfsp.files.instances.text import format_text

__all__ = ["format_text", "read", "table_rows"]
