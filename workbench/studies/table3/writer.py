"""Table 3's files."""

import json
from collections.abc import Sequence
from pathlib import Path

from bhfsp.files import write_csv, write_text
from bhfsp.studies.runs import Record
from bhfsp.studies.store import Store
from bhfsp.studies.table3.document import Document
from bhfsp.studies.table3.protocol import Row
from bhfsp.studies.table3.tables import table3_tables


def write_table3(
    document: Document,
    rows: Sequence[Row],
    records: dict[str, Record],
    store: Store,
    folders: Sequence[Path],
) -> None:
    from bhfsp.studies.table3.page import table3_page

    page = table3_page(document, rows, records, store)
    for folder in folders:
        _write_tables(document, folder)
        write_text(folder / "table3.html", page)


def _write_tables(document: Document, folder: Path) -> None:
    ours, theirs = table3_tables(document)
    write_text(folder / "table3.json", json.dumps(document, indent=1, ensure_ascii=False) + "\n")
    write_text(folder / "table3.md", ours.markdown() + "\n" + theirs.markdown())
    write_text(folder / "table3.tex", ours.latex() + "\n" + theirs.latex())
    write_csv(folder / "table3.csv", [ours.header, *ours.rows])
