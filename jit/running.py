"""Running kernels on threads while Python watches the clock and Ctrl-C."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import cache, partial
from typing import Any

import numba
import numpy as np
from numba.core import event

from bhfsp._jit.kernels import inline, peek
from bhfsp.instances._budget import Budget
from bhfsp.instances._ticks import Array

_log = logging.getLogger("bhfsp")


def stop_flag() -> Array:
    return np.zeros(1, np.int64)


@inline
def stopped(flag: Array) -> bool:
    return peek(flag, 0) != 0


def ready(budget: Budget, kernel: Any, *arguments: Any) -> partial[Any]:
    """The call of a kernel, compiled or loaded from the cache while the clock stands still."""
    signature = tuple(map(numba.typeof, arguments))
    if signature not in kernel.overloads:
        with budget.paused(), event.install_listener("numba:compile", _Announcer()):
            kernel.compile(signature)
    # The entry point skips numba's dispatch, which is slow on nested tuples.
    return partial(kernel.overloads[signature].entry_point, *arguments)


def run(
    budget: Budget,
    stop: Array,
    calls: Sequence[Callable[[], Any]],
    watch: Callable[[], object] = lambda: None,
) -> list[Any]:
    """Makes each call on its own thread, and raises `stop` when the budget ends.

    Meanwhile `watch` is called every 1 to 20 ms, to report progress.
    """
    if not budget.remaining:
        stop[0] = 1
    with ThreadPoolExecutor(len(calls)) as pool:
        try:
            futures = [pool.submit(call) for call in calls]
            while budget.remaining:
                pause = min(max(budget.elapsed / 50, 0.001), 0.02, budget.remaining)
                done, running = wait(futures, pause, FIRST_EXCEPTION)
                if not running or any(future.exception() for future in done):
                    break
                watch()
            if not all(future.done() for future in futures):
                stop[0] = 1
        except BaseException:
            stop[0] = 1
            raise
    watch()
    return [future.result() for future in futures]


class _Announcer(event.Listener):
    def on_start(self, _: Any) -> None:
        _announce()

    def on_end(self, _: Any) -> None:
        pass


@cache
def _announce() -> None:
    _log.warning("Compiling for this machine. This happens once, and takes some seconds.")
