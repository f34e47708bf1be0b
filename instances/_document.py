"""The result document as a JSON file."""

import json

from bhfsp.instances._result import Result


def format_result(result: Result) -> str:
    """JSON with an operation on each line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    head = "".join(f' "{key}": {encode(value)},\n' for key, value in result._summary().items())
    operations = ",\n  ".join(map(encode, result._operations()))
    return f'{{\n{head} "operations": [\n  {operations}\n ]\n}}\n'
