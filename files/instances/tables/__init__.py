"""Instances from planners' tables, whichever way round they are."""

from bhfsp.files.instances.tables.choices import Choices
from bhfsp.files.instances.tables.table import looks_like_table, parse_table

__all__ = ["Choices", "looks_like_table", "parse_table"]
