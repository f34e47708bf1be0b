"""Filling the cache from a second process, so that a first run compiles on two cores.

Threads would not do, as numba holds the GIL. If anything goes wrong there, the cache stays empty,
and the kernel is compiled here as usual.
"""

import atexit
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from bhfsp.jit.machine_code import Checkpoint

_PROGRAM = """
import pickle, pkgutil, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
name, kinds = pickle.load(sys.stdin.buffer)
pkgutil.resolve_name(name).object_file(kinds)
"""

_processes: dict[tuple[str, Any], subprocess.Popen[bytes]] = {}


def begin(name: str, kinds: Any) -> None:
    """Starts to compile the kernel `module:function` for these kinds of arguments."""
    # An application that embeds Python would start itself once more.
    if (name, kinds) in _processes or not Path(sys.executable).name.lower().startswith("python"):
        return
    with suppress(OSError):
        command, quiet = [sys.executable, "-P", "-c", _PROGRAM], subprocess.DEVNULL
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
        _processes[name, kinds] = process
        assert process.stdin
        with process.stdin as pipe:
            pipe.write(pickle.dumps(sys.path) + pickle.dumps((name, kinds)))


def wait_for(name: str, kinds: Any, checkpoint: Checkpoint) -> None:
    while (process := _processes.get((name, kinds))) and process.poll() is None:
        checkpoint()
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.02)


@atexit.register
def _end_all() -> None:
    for process in _processes.values():
        process.kill()
        process.wait()
