"""pandas tables, recognised without importing pandas."""

from typing import Any


def is_frame(source: object) -> bool:
    return hasattr(source, "itertuples") and hasattr(source, "columns")


def has_named_rows(frame: Any) -> bool:
    return frame.index.name is not None or frame.index.dtype.kind not in "iu"
