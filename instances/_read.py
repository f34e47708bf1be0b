"""From a file or a built-in name to an instance."""

from collections.abc import Sequence
from pathlib import Path

from bhfsp.instances._builtin import builtin, is_builtin
from bhfsp.instances._files import FilePath, naming, read_bytes
from bhfsp.instances._instance import Instance
from bhfsp.instances._limits import MAX_INSTANCE_BYTES
from bhfsp.instances._text import parse_text


def read(
    source: FilePath, *, machines: Sequence[int] | None = None, rows: str | None = None
) -> Instance:
    """Reads an instance from a file, or makes a built-in one such as "paper:17"."""
    if isinstance(source, str) and is_builtin(source):
        instance = builtin(source)
        return instance if machines is None else Instance(instance.times, machines, name=source)
    with naming(source):
        content = read_bytes(source, MAX_INSTANCE_BYTES, "an instance")
        return parse_text(content.decode("utf-8-sig", "replace"), Path(source).name, machines, rows)
