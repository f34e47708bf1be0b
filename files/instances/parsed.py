"""An instance as a file has it, before the user's options overrule any of it."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from bhfsp.instances import Array, Places


class Parsed(NamedTuple):
    times: Any
    machines: Sequence[int] | Array | None
    layout: str
    buffers: Sequence[Places] | None = None
    job_names: Sequence[str] | None = None
    stage_names: Sequence[str] | None = None
    features: Mapping[str, Any] = MappingProxyType({})  # keywords of `Instance`
    rows: Sequence[int] | None = None  # of a table: each job's, from 1, which its copies share
    unit: str | None = None  # that of the times, if they were durations
    name: str = ""
    needs_machines: bool = False  # or else, without counts, each stage has one
    notes: Sequence[str] = ()
