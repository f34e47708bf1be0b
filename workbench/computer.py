"""The computer that we run on."""

import platform
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from bhfsp.instances import MAX_THREADS

_TOPOLOGY = Path("/sys/devices/system/cpu")


def cores() -> int:
    """The logical cores that this process may use."""
    return min(len(_allowed_cpus()), MAX_THREADS)


def physical_cores() -> int:
    """The physical cores behind those. Two threads of one core slow each other down."""
    allowed = _allowed_cpus()
    try:  # Linux tells which threads share a core
        lists = (_TOPOLOGY / f"cpu{cpu}/topology/thread_siblings_list" for cpu in allowed)
        count = len({siblings.read_bytes() for siblings in lists})
    except OSError:
        logical = psutil.cpu_count() or 1
        count = len(allowed) * (psutil.cpu_count(logical=False) or logical) // logical
    return min(max(count, 1), MAX_THREADS)


def _allowed_cpus() -> list[int]:
    with suppress(AttributeError, psutil.Error):  # macOS has no affinity masks
        return psutil.Process().cpu_affinity()
    return list(range(psutil.cpu_count() or 1))


@cache
def description() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        facts = Path("/proc/cpuinfo").read_text("utf-8", "replace")
        if named := re.search(r"model name\s*:\s*(.*)", facts):
            processor = named[1]
    return f"{processor}, {cores()} cores, {platform.system()}, Python {platform.python_version()}"
