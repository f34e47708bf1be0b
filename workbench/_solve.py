"""`solve`: one way in for every method, and one check on the way out."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from bhfsp._machine import cores
from bhfsp._methods import METHODS, load_method
from bhfsp.instances._budget import UNLIMITED, Budget, Outcome, paper_seconds
from bhfsp.instances._buffers import with_buffer_stages, without_buffer_stays
from bhfsp.instances._errors import InputError, positive, whole_number
from bhfsp.instances._instance import Instance, check_instance
from bhfsp.instances._limits import MAX_THREADS
from bhfsp.instances._result import Progress, Result
from bhfsp.proof._load import load_bound
from bhfsp.validation._verify import check

# Held back from the time limit, to build the schedule and check it.
_SECONDS_PER_OPERATION = 4e-7


def solve(
    instance: Instance,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    **options: Any,
) -> Result:
    """Finds a schedule, and a lower bound on the makespan.

    It ends at `time_limit` seconds or after `iterations`, whichever comes first, and Ctrl-C
    returns the best result so far. `threads` is the most that it may use; by default all cores.
    `on_progress` is called on each improvement. `options` are the method's own.
    """
    check_instance(instance)
    options = {name: value for name, value in options.items() if value is not None}
    free_compiling = options.pop("_free_compiling", False)
    function = load_method(method, options)
    budget = make_budget(
        with_buffer_stages(instance), method, time_limit, iterations, seed, threads
    )
    if free_compiling:  # as in a study, where all runs of a method must get the same time
        budget.compiling_allowance = math.inf
    budget.on_progress = on_progress
    budget.options = {
        k: v for k, v in options.items() if isinstance(v, str | int | float) and k != "start"
    }
    with _ctrl_c_ends(budget):
        budget.proved(load_bound(budget.instance))
        if "start" in options:
            from bhfsp._start import make_start

            options["start"] = make_start(instance, budget, options["start"])
        return conclude(instance, method, budget, function(budget.instance, budget, **options))


def make_budget(
    instance: Instance,
    method: str,
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    threads: int | None,
) -> Budget:
    _, (shortest, longest), iterates = METHODS[method]
    if iterations is not None and not iterates:
        raise InputError(f"the method {method} takes a time limit, not a number of iterations")
    if time_limit is not None:
        seconds = math.inf if time_limit == math.inf else positive(time_limit, "the time limit")
    elif iterations is None:
        seconds = min(max(paper_seconds(instance), shortest), longest)
    else:
        seconds = math.inf
    return Budget(
        instance,
        time_limit=seconds - _SECONDS_PER_OPERATION * instance.ticks.size,
        iterations=whole_number(
            UNLIMITED if iterations is None else iterations, "iterations", 0, UNLIMITED
        ),
        seed=whole_number(seed, "the seed", 0, 2**63 - 1),
        threads=whole_number(cores() if threads is None else threads, "threads", 1, MAX_THREADS),
    )


def conclude(instance: Instance, method: str, budget: Budget, outcome: Outcome) -> Result:
    """The result, unless it is wrong: an error is better than a false schedule or bound."""
    schedule = outcome.schedule
    if schedule is not None:
        schedule = without_buffer_stays(instance, schedule)
        report = check(instance, schedule, milp=False, tolerance=0)
        if not report.feasible:
            raise RuntimeError(f"a bug in {method}: {report.violations[0].message}")
        makespan = instance._ticks(schedule.makespan)
        if makespan < budget.bound.ticks:
            raise RuntimeError(
                f"a bug in {method}: {budget.bound} is above the makespan {makespan}"
            )
        budget.found(makespan)
    return Result(
        instance=instance,
        method=method,
        schedule=schedule,
        lower_bound=instance._time(budget.bound.ticks),
        bound_source=budget.bound.source,
        seconds=round(budget.elapsed, 4),
        iterations=outcome.iterations,
        seed=budget.seed,
        options=budget.options,
        history=tuple(budget.history),
        interrupted=budget.interrupted,
    )


@contextmanager
def _ctrl_c_ends(budget: Budget) -> Iterator[None]:
    """The first Ctrl-C ends the budget, and a second is a KeyboardInterrupt as usual."""

    def handle(*_: object) -> None:
        if budget.interrupted:
            raise KeyboardInterrupt
        budget.interrupted = True

    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield  # the signal is somebody else's business
        return
    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
