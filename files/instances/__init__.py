"""Instances from and to planners' tables and the field's text layouts."""

from bhfsp.files.instances.document import format_document
from bhfsp.files.instances.reader import read
from bhfsp.files.instances.table_writer import instance_sheets
from bhfsp.files.instances.text import format_text

__all__ = ["format_document", "format_text", "instance_sheets", "read"]
