"""From a file or a built-in name to an instance."""

from collections.abc import Sequence
from pathlib import Path

from bhfsp.instances._builtin import builtin, is_builtin
from bhfsp.instances._files import FilePath, naming, read_bytes
from bhfsp.instances._instance import Instance
from bhfsp.instances._limits import MAX_INSTANCE_BYTES
from bhfsp.instances._text import parse_text


def read(
    source: FilePath,
    *,
    machines: Sequence[int] | None = None,
    rows: str | None = None,
    number: int | None = None,
) -> Instance:
    """Reads an instance from a file, or makes a built-in one such as "paper:17"."""
    if isinstance(source, str) and is_builtin(source):
        instance = builtin(source)
        return instance if machines is None else Instance(instance.times, machines, name=source)
    with naming(source):
        text = read_bytes(source, MAX_INSTANCE_BYTES, "an instance").decode("utf-8-sig", "replace")
        times, counts, _ = parse_text(text, rows, number, machines is not None)
        default = [1] * times.shape[1] if counts is None else counts
        return Instance(times, default if machines is None else machines, name=Path(source).name)
