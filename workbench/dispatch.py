"""`solve`: one way in for every method, and one check on the way out."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from bhfsp.computer import cores
from bhfsp.instances import (
    MAX_THREADS,
    InputError,
    Instance,
    Problem,
    check_instance,
    in_unit,
    one_of,
    positive,
    whole_number,
)
from bhfsp.methods import METHODS, load_method
from bhfsp.proof import load_bound
from bhfsp.solving import UNLIMITED, Budget, Outcome, Progress, Result, Task, paper_seconds
from bhfsp.validation import verify_schedule
from bhfsp.warm_start import make_warm_start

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
    task = make_task(instance, method, time_limit, iterations, seed, threads)
    return carry_out(task, instance, method, options, on_progress)


def make_task(
    instance: Instance,
    method: str,
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    threads: int | None,
) -> Task:
    check_instance(instance)
    problem = Problem.of(instance)
    _, (shortest, longest), iterates = METHODS[one_of(method, "the method", METHODS)]
    if iterations is not None and not iterates:
        raise InputError(f"the method {method} takes a time limit, not a number of iterations")
    if time_limit is not None:
        seconds = math.inf if time_limit == math.inf else positive(time_limit, "the time limit")
    elif iterations is None:
        seconds = min(max(paper_seconds(problem), shortest), longest)
    else:
        seconds = math.inf
    budget = Budget(
        seconds - _SECONDS_PER_OPERATION * problem.times.size,
        whole_number(UNLIMITED if iterations is None else iterations, "iterations", 0, UNLIMITED),
        whole_number(cores() if threads is None else threads, "threads", 1, MAX_THREADS),
    )
    seed = whole_number(seed, "the seed", 0, 2**63 - 1)
    return Task(problem, budget, seed=seed, scale=instance.scale)


def carry_out(
    task: Task,
    instance: Instance,
    method: str,
    options: dict[str, Any],
    on_progress: Callable[[Progress], object] | None = None,
) -> Result:
    options = {name: value for name, value in options.items() if value is not None}
    with task.budget.paused():
        function = load_method(method, options)
    shown = {k: v for k, v in options.items() if isinstance(v, str | int | float) and k != "start"}
    history = record_history(task, on_progress)
    with _ctrl_c_ends(task.budget):
        task.standing.proved(load_bound(task.problem))
        if "start" in options:
            options["start"] = make_warm_start(task, instance, options["start"])
        return conclude(task, instance, method, shown, function(task, **options), history)


def record_history(
    task: Task, on_progress: Callable[[Progress], object] | None = None
) -> list[Progress]:
    """A list that grows with each improvement."""
    history, standing = list[Progress](), task.standing

    def record() -> None:
        times = (
            in_unit(ticks or 0, task.scale) for ticks in (standing.incumbent, standing.bound.ticks)
        )
        history.append(Progress(round(task.budget.elapsed, 4), *times))
        if on_progress:
            on_progress(history[-1])

    standing.on_change = record
    return history


def conclude(
    task: Task,
    instance: Instance,
    method: str,
    options: dict[str, Any],
    outcome: Outcome,
    history: list[Progress],
) -> Result:
    """The result, unless it is wrong: an error is better than a false schedule or bound."""
    schedule, bound = None, task.standing.bound
    if outcome.timetable is not None:
        schedule = outcome.timetable.schedule(task.problem, instance.scale)
        report = verify_schedule(instance, schedule, problem=task.problem, milp=False, tolerance=0)
        if not report.feasible:
            raise RuntimeError(f"a bug in {method}: {report.violations[0].message}")
        if (makespan := outcome.timetable.makespan) < bound.ticks:
            raise RuntimeError(f"a bug in {method}: {bound} is above the makespan {makespan}")
        task.standing.found(makespan)
    return Result(
        instance=instance,
        method=method,
        schedule=schedule,
        lower_bound=in_unit(bound.ticks, instance.scale),
        bound_source=bound.source,
        seconds=round(task.budget.elapsed, 4),
        iterations=outcome.iterations,
        seed=task.seed,
        options=options | (outcome.chosen or {}),
        history=tuple(history),
        interrupted=task.budget.interrupted,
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
