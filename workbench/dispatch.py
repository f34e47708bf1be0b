"""`solve`: one way in for every method, and one check on the way out."""

import logging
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
    unused_by,
    whole_number,
)
from bhfsp.least_blocking import with_least_blocking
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
    objective: str = "makespan",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    least_blocking: bool = False,
    **options: Any,
) -> Result:
    """Finds a schedule, and a lower bound on the `objective`: makespan, tardiness or flow_time.

    It ends at `time_limit` seconds or after `iterations`, whichever comes first, and Ctrl-C
    returns the best result so far. `threads` is the most that it may use; by default all cores.
    `on_progress` is called on each improvement. `least_blocking` then delays starts so that jobs
    hold machines as briefly as they can, at the same value. `options` are the method's own.
    """
    task = make_task(instance, method, time_limit, iterations, seed, threads, objective)
    for note in unused_by(objective, instance):
        logging.getLogger("bhfsp").warning(note)
    if least_blocking and options.get("model") is not None:
        raise InputError("least_blocking could break your own model's rows; leave out one of them")
    return carry_out(task, instance, method, options, on_progress, least_blocking)


def make_task(
    instance: Instance,
    method: str,
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    threads: int | None,
    objective: str = "makespan",
) -> Task:
    check_instance(instance)
    problem = Problem.of(instance, objective)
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
    least_blocking: bool = False,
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
        outcome = function(task, **options)
        return conclude(task, instance, method, shown, outcome, history, least_blocking)


def record_history(
    task: Task, on_progress: Callable[[Progress], object] | None = None
) -> list[Progress]:
    """A list that grows with each improvement."""
    history, standing = list[Progress](), task.standing

    def record() -> None:
        value, bound = (
            in_unit(t or 0, task.value_scale) for t in (standing.incumbent, standing.bound.ticks)
        )
        fields = round(task.budget.elapsed, 4), in_unit(standing.makespan, task.scale), bound
        history.append(Progress.under(task.problem.objective.name, value, *fields))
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
    least_blocking: bool = False,
) -> Result:
    """The result, unless it is wrong: an error is better than a false schedule or bound."""
    schedule, bound, cost = None, task.standing.bound, None
    if outcome.timetable is not None and least_blocking:
        delayed = with_least_blocking(instance, task.problem, outcome.timetable)
        outcome, options = outcome._replace(timetable=delayed), options | {"least_blocking": True}
    if outcome.timetable is not None:
        schedule = outcome.timetable.schedule(task.problem, instance.scale)
        report = verify_schedule(instance, schedule, problem=task.problem, milp=False, tolerance=0)
        if not report.feasible:
            raise RuntimeError(f"a bug in {method}: {report.violations[0].message}")
        if (value := outcome.timetable.value(task.problem)) < bound.ticks:
            raise RuntimeError(
                f"a bug in {method}: {bound} is above the {report.objective} {value}"
            )
        task.found(outcome.timetable)
        cost = report.cost
    return Result(
        instance=instance,
        method=method,
        schedule=schedule,
        lower_bound=in_unit(bound.ticks, task.value_scale),
        bound_source=bound.source,
        seconds=round(task.budget.elapsed, 4),
        iterations=outcome.iterations,
        seed=task.seed,
        options=options | (outcome.chosen or {}),
        history=tuple(history),
        interrupted=task.budget.interrupted,
        objective=task.problem.objective.name,
        cost=cost,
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
