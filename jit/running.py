"""Running kernels on threads while Python watches the clock and Ctrl-C."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit.kernels import Call, inline
from bhfsp.jit.primitives import peek
from bhfsp.solving import Budget, Interrupted

_log = logging.getLogger("bhfsp")
_MOST_INTERPRETED = 20_000  # operations; for more, compiling is the quicker way


def stop_flag() -> Array:
    return np.zeros(1, np.int64)


@inline
def stopped(flag: Array) -> bool:
    return peek(flag, 0) != 0


def ready(budget: Budget, kernel: Any, *arguments: Any) -> Call:
    """The call of a kernel, compiled or loaded from the cache while the clock stands still.

    Ctrl-C gives a compilation up, with `Interrupted`.
    """
    with budget.paused():
        return kernel.bind(*arguments, announce=_announce, checkpoint=budget.checkpoint)


def compile_ahead(budget: Budget, kernel: Any, *arguments: Any) -> None:
    """Begins to compile a kernel that will be wanted later, if the budget has a second core."""
    if budget.threads > 1:
        kernel.compile_ahead(*arguments)


def run_to_the_end(budget: Budget, kernel: Any, *arguments: Any) -> int:
    """For a kernel that visits each operation once, and that a result needs even after Ctrl-C."""
    try:
        return ready(budget, kernel, *arguments)()
    except Interrupted:
        if (
            max(each.size for each in arguments if isinstance(each, np.ndarray))
            <= _MOST_INTERPRETED
        ):
            return kernel(*arguments)
        return kernel.bind(*arguments, announce=_announce)()


def run(
    budget: Budget,
    stop: Array,
    calls: Sequence[Callable[[], Any]],
    watch: Callable[[], object] = lambda: None,
    is_brief: bool = False,
) -> list[Any]:
    """Makes each call on its own thread, and raises `stop` when the budget ends.

    Meanwhile `watch` is called every 1 to 20 ms, to report progress. Calls that are
    known to be brief are made here in turn, as threads would cost more than they gain.
    """
    if not budget.remaining:
        stop[0] = 1
    if is_brief:
        return [call() for call in calls]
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


def _announce(title: str) -> None:
    _log.warning("Compiling %s for this computer; later runs reuse it.", title)
