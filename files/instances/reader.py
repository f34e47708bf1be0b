"""From a file, a pandas table or a built-in name to an instance."""

import logging
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bhfsp.files.access import naming, read_bytes
from bhfsp.files.instances.assembly import Overrules, assemble
from bhfsp.files.instances.document import is_document_text, parse_document
from bhfsp.files.instances.other_texts import parse_any_text, refuse_foreign_text
from bhfsp.files.instances.parsed import Parsed
from bhfsp.files.instances.sheets import holidays_from, sheets_of, tables_from
from bhfsp.files.instances.tables import Choices, parse_table
from bhfsp.files.sheets import (
    Grid,
    Notation,
    Workbook,
    decode_text,
    frame_grid,
    is_workbook,
    text_grid,
)
from bhfsp.instances import (
    MAX_INSTANCE_BYTES,
    InputError,
    Instance,
    Places,
    builtin,
    is_builtin,
    is_frame,
    one_of,
    quoted,
    whole_number,
)


def read(
    source: Any,
    *,
    machines: Sequence[int] | None = None,
    buffers: Sequence[Places] | str | None = None,
    setups: Any = None,
    downtime: Any = None,
    rows: str | None = None,
    stage_columns: Sequence[str] | str | None = None,
    ignore: Sequence[str] | str | None = None,
    empty: str | None = None,
    number: int | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    begin: Any = None,
    shifts: str | Sequence[str] | None = None,
    holidays: Any = None,
) -> Instance:
    """Reads a file or a pandas table, or makes a built-in instance such as "paper:17".

    The content tells the layout, and the instance's `layout` says which was taken. Its `notes` name
    what was left out, changed or doubted, and are logged too. `machines`, `buffers` and the
    calendar overrule the file, and so do `setups` and `downtime`, which are files or pandas tables
    of their own. The other options settle what a file leaves open.
    """
    dating = {"begin": begin, "shifts": shifts, "holidays": holidays_from(holidays, encoding)}
    choices = Choices(
        Notation(decimal, unit).checked(),
        dating,
        list(machines) if isinstance(machines, Sequence | np.ndarray) else (),
        rows and one_of(rows, "rows", ("jobs", "stages")),
        Choices.names(stage_columns, "stage_columns"),
        Choices.names(ignore, "ignore"),
        empty and one_of(empty, "empty", ("skip", "zero")),
    )
    number = None if number is None else whole_number(number, "the instance's number", 1)
    given = {"setups": setups, "downtime": downtime}
    beside = {k: tables_from(own, k, encoding) for k, own in given.items() if own is not None}
    overrules = Overrules(machines, buffers, beside, choices)
    if is_frame(source):
        instance = assemble(parse_table(frame_grid(source), choices), overrules, "")
    elif not isinstance(source, str | os.PathLike):
        raise InputError(
            f"expected a file, a built-in name or a pandas table, not {quoted(source)}"
        )
    elif isinstance(source, str) and is_builtin(source):
        made = builtin(source)
        _refuse_choices_for_tables(choices, "built in")
        instance = assemble(Parsed(made.times, made.machines, ""), overrules, source)
    else:
        with naming(source):
            instance = _file(source, overrules, number, sheet, encoding)
    for note in instance.notes:
        logging.getLogger("bhfsp").warning("%s: %s", instance.name or "the table", note)
    return instance


def _file(
    path: Any,
    overrules: Overrules,
    number: int | None,
    sheet: str | int | None,
    encoding: str | None,
) -> Instance:
    content, choices = read_bytes(path, MAX_INSTANCE_BYTES, "an instance"), overrules.choices
    name = Path(path).name.encode(errors="backslashreplace").decode()  # it may be no Unicode
    if is_workbook(content):
        book = Workbook(content, MAX_INSTANCE_BYTES)
        grid, beside, calendar = sheets_of(book, sheet, choices.dating["begin"] is not None)
        overrules = overrules.over(calendar)._replace(beside=beside | dict(overrules.beside))
        return _table(grid, overrules, number, name)
    if sheet is not None:
        raise InputError("it is no workbook, so --sheet does not apply")
    text, encoding, notes = decode_text(content, encoding)
    if is_document_text(text):
        if choices.rows == "stages" or (number or 1) > 1:
            raise InputError("it is JSON, which holds one instance with a row for each job")
        _refuse_choices_for_tables(choices, "JSON")
        parsed, calendar = parse_document(text)
        return assemble(parsed._replace(notes=notes), overrules.over(calendar), parsed.name or name)
    try:
        if own := parse_any_text(text, choices, number):
            _refuse_choices_for_tables(choices, "plain text")
            return assemble(own, overrules, name + (f"#{number}" if number else ""))
        grid = text_grid(text)
        grid = grid._replace(description=f"{grid.description}, in {encoding}", notes=notes)
        return _table(grid, overrules, number, name)
    except InputError as error:  # another layout or a wrong encoding may be at the bottom of it
        refuse_foreign_text(text)
        raise InputError("; ".join([str(error), *notes])) from None


def _table(grid: Grid, overrules: Overrules, number: int | None, name: str) -> Instance:
    if (number or 1) > 1:
        raise InputError("it is a table, which holds one instance")
    return assemble(parse_table(grid, overrules.choices), overrules, name)


def _refuse_choices_for_tables(choices: Choices, what: str) -> None:
    for option in "stage_columns", "ignore", "empty":
        if getattr(choices, option):
            raise InputError(f"it is {what}, and --{option.replace('_', '-')} is only for tables")
