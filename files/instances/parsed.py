"""An instance as a file has it, before the user's options overrule any of it."""

from collections.abc import Sequence
from typing import NamedTuple

from bhfsp.instances import Array


class Parsed(NamedTuple):
    times: Array
    machines: Sequence[int] | Array | None
    layout: str
    buffers: Sequence[int] | None = None
    job_names: Sequence[str] | None = None
    stage_names: Sequence[str] | None = None
