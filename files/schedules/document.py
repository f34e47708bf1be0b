"""The result document as a JSON file."""

import json

from bhfsp.solving import Result, operation_records, summary_of


def format_result(result: Result) -> str:
    """JSON with an operation on each line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    head = "".join(f' "{key}": {encode(value)},\n' for key, value in summary_of(result).items())
    operations = ",\n  ".join(map(encode, operation_records(result)))
    return f'{{\n{head} "operations": [\n  {operations}\n ]\n}}\n'
