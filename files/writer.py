"""`write`: an instance or a result as a file, in the format that the file's name calls for."""

from pathlib import Path

from bhfsp.files.access import FilePath, check_writable, write_text
from bhfsp.files.instances import format_document, format_text, instance_sheets
from bhfsp.files.schedules import MAX_SHEET_ROWS, format_result, result_sheets, work_list
from bhfsp.files.sheets import write_csv, write_workbook
from bhfsp.instances import InputError, Instance, beyond_plain, quoted
from bhfsp.solving import Result


def write(content: Instance | Result, path: FilePath) -> None:
    """Writes an instance or a result as .json, .csv or .xlsx, or an instance as plain text.

    A format that cannot hold all of an instance refuses it.
    """
    suffix = Path(path).suffix.lower()
    if isinstance(content, Instance):
        _write_instance(content, path, suffix)
    elif isinstance(content, Result):
        check_result_file(content.instance, path)
        if is_document(path):
            write_text(path, format_result(content))
        elif suffix == ".xlsx":
            write_workbook(path, *result_sheets(content))
        else:
            write_csv(path, work_list(content))
    else:
        raise InputError(f"expected an Instance or a Result to write, not {quoted(content)}")


def _write_instance(instance: Instance, path: FilePath, suffix: str) -> None:
    if suffix == ".json":
        write_text(path, format_document(instance))
    elif suffix == ".xlsx":
        write_workbook(path, instance_sheets(instance))
    elif suffix == ".csv":
        sheets = instance_sheets(instance)
        if others := " or ".join(title.lower() for title in list(sheets)[1:]):
            raise InputError(
                f"cannot write {path}: one CSV file cannot hold {others}; write .xlsx or .json"
            )
        write_csv(path, sheets["Instance"])
    elif features := beyond_plain(instance) + ["a calendar"] * bool(instance.calendar):
        raise InputError(
            f"cannot write {path}: plain text cannot hold {' or '.join(features)}; "
            "write .json or .xlsx"
        )
    else:
        write_text(path, format_text(instance))


def is_document(path: FilePath) -> bool:
    return Path(path).suffix.lower() in (".json", "")


def check_result_file(instance: Instance, path: FilePath) -> None:
    suffix = Path(path).suffix.lower()
    if not is_document(path) and suffix not in (".csv", ".xlsx"):
        raise InputError(f"cannot write {path}: a result's name must end in .json, .csv or .xlsx")
    if suffix == ".xlsx" and instance.ticks.size >= MAX_SHEET_ROWS:
        raise InputError(
            f"cannot write {path}: {instance.ticks.size:,} operations and a header are past a "
            f"sheet's limit of {MAX_SHEET_ROWS:,} rows; write .csv or .json"
        )
    check_writable(path)
