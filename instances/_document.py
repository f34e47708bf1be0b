"""The result document as a JSON file."""

import json
from typing import Any

from bhfsp.instances._errors import InputError
from bhfsp.instances._files import FilePath, naming, read_bytes
from bhfsp.instances._instance import Instance
from bhfsp.instances._limits import MAX_INSTANCE_BYTES, MAX_SCHEDULE_BYTES_PER_OPERATION
from bhfsp.instances._result import Result
from bhfsp.instances._schedule import Operation, Schedule


def format_result(result: Result) -> str:
    """JSON with an operation on each line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    head = "".join(f' "{key}": {encode(value)},\n' for key, value in result._summary().items())
    operations = ",\n  ".join(map(encode, result._operations()))
    return f'{{\n{head} "operations": [\n  {operations}\n ]\n}}\n'


def read_document(instance: Instance, path: FilePath) -> tuple[Schedule, Any]:
    """A document's schedule, and the makespan that it claims."""
    cap = max(MAX_INSTANCE_BYTES, MAX_SCHEDULE_BYTES_PER_OPERATION * instance.ticks.size)
    with naming(path):
        content = read_bytes(path, cap, "a schedule")
        try:
            document = json.loads(content)
            rows = [[row[field] for field in Operation._fields] for row in document["operations"]]
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"this is no result document: {error}") from None
        return Schedule(rows), document.get("makespan")
