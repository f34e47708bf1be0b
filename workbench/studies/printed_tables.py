"""The figures that the paper prints."""

import csv
import json
from importlib.resources import files
from typing import Any

SOURCE = "Wang, Wang and Han (2023)"


def printed(table: str) -> list[dict[str, Any]]:
    lines = (files("bhfsp.studies") / "printed" / f"{table}.csv").read_text("utf-8").splitlines()
    return [{key: _value(text) for key, text in row.items()} for row in csv.DictReader(lines)]


def _value(text: str) -> Any:
    return json.loads(text) if text.replace(".", "", 1).isdecimal() else text
