"""Experiments: planning runs, running them anywhere, storing them, and reporting."""

from bhfsp.studies.conduct import folders_for, redraw, study
from bhfsp.studies.runner import complete
from bhfsp.studies.store import open_store
from bhfsp.studies.table3 import Table3, table3_document, table3_tables, write_table3
from bhfsp.studies.what_if import whatif, whatif_table

__all__ = [
    "Table3",
    "complete",
    "folders_for",
    "open_store",
    "redraw",
    "study",
    "table3_document",
    "table3_tables",
    "whatif",
    "whatif_table",
    "write_table3",
]
