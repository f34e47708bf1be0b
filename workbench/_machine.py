"""The computer that we run on."""

import os
import platform
import re
from contextlib import suppress
from functools import cache
from pathlib import Path


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return min(len(os.sched_getaffinity(0)), 256)
    return min(os.cpu_count() or 1, 256)


@cache
def description() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if named := re.search(r"model name\s*:\s*(.*)", Path("/proc/cpuinfo").read_text()):
            processor = named[1]
    return f"{processor}, {cores()} cores, {platform.system()}, Python {platform.python_version()}"
