"""One run of one method on one instance: its specification, its execution and its record."""

import copy
import json
import math
import time
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import bhfsp
from bhfsp import computer
from bhfsp.decoding import decode
from bhfsp.dispatch import carry_out, make_task
from bhfsp.instances import InputError, Instance, Number, SolverUnavailableError, feature_keywords
from bhfsp.studies.compared import FileFunction, call_with_budget
from bhfsp.studies.digests import digest
from bhfsp.validation import Report, verify_schedule

# As a run's option `start`: the jobs in the instance's own order, decoded forward.
GIVEN_ORDER = "given order"


@dataclass(frozen=True)
class Run:
    instance: Instance
    method: str
    seed: int
    time_limit: float | None = None
    iterations: int | None = None
    options: dict[str, Any] = field(default_factory=dict)
    check_milp: bool = False
    function: Callable[..., Any] | None = None  # a user's own method
    objective: str = "makespan"

    @property
    def settings(self) -> dict[str, Any]:
        """The options, and any objective but the makespan."""
        return self.options | (
            {} if self.objective == "makespan" else {"objective": self.objective}
        )

    @cached_property
    def key(self) -> str:
        """Stands for the whole protocol of the run, so that no other run can pass for it."""
        limit = self.time_limit and round(float(self.time_limit), 6)
        protocol = self.method, self.settings, self.seed, limit, self.iterations, self.check_milp
        return digest(json.dumps([instance_key(self.instance), *protocol], sort_keys=True), 32)


@dataclass(frozen=True)
class Record:
    """`status` is a result's, or else `crashed`, `infeasible` or `unavailable` with a `note`."""

    status: str
    makespan: Number | None = None
    lower_bound: Number | None = None
    seconds: float | None = None
    iterations: int | None = None
    history: list[list[Any]] = field(default_factory=list)
    note: str = ""
    version: str = bhfsp.__version__
    machine: str = field(default_factory=computer.description)
    schedule: bytes | None = None  # zlib over a JSON list of operations
    value: Number | None = None  # under the run's objective

    @property
    def counts(self) -> bool:
        return self.status in ("optimal", "feasible")


def execute(run: Run) -> Record:
    """Makes a run on one thread, and verifies its schedule. It never raises."""
    try:
        return _ours(run) if run.function is None else _users(run, run.function)
    except SolverUnavailableError as error:
        return Record("unavailable", note=str(error))
    except (Exception, SystemExit) as error:
        return Record("crashed", note=f"{type(error).__name__}: {error}"[:1000])


def lost(error: BaseException) -> Record:
    cause = str(error).strip().partition("\n")[0]
    return Record("crashed", note=f"its worker failed: {type(error).__name__}: {cause}")


def _ours(run: Run) -> Record:
    options = run.options
    if options.get("start") == GIVEN_ORDER:
        options = options | {"start": decode(run.instance, range(1, run.instance.num_jobs + 1))}
    task = make_task(
        run.instance, run.method, run.time_limit, run.iterations, run.seed, 1, run.objective
    )
    task.budget.compiling_allowance = math.inf  # so that all runs of a method get the same time
    result = carry_out(task, run.instance, run.method, options)
    if result.interrupted:
        return Record("unavailable", note="interrupted")
    history = [_point(run, *point, point.value) for point in result.history]
    record = Record(
        result.status,
        result.makespan,
        result.lower_bound,
        result.seconds,
        result.iterations,
        history,
        value=result.value,
    )
    if result.schedule is None:
        return record
    return _judged(record, verify_schedule(run.instance, result.schedule, milp=run.check_milp))


def _users(run: Run, function: Callable[..., Any]) -> Record:
    """Nothing that the function says of its own schedule is believed."""
    if isinstance(function, FileFunction):
        function = function.resolve()  # loading is not on the clock
    began = time.perf_counter()
    budget: dict[str, Any] = {
        "time_limit": run.time_limit,
        "iterations": run.iterations,
        "seed": run.seed,
    }
    budget |= {} if run.objective == "makespan" else {"objective": run.objective}
    answer = call_with_budget(function, copy.deepcopy(run.instance), **budget)
    seconds = round(time.perf_counter() - began, 4)
    try:
        report = bhfsp.verify(run.instance, answer, objective=run.objective, milp=False)
    except InputError as error:
        return Record("infeasible", seconds=seconds, note=str(error))
    status = "optimal" if report.value == report.lower_bound else "feasible"
    history = [_point(run, seconds, report.makespan, report.lower_bound, report.value)]
    return _judged(
        Record(
            status, report.makespan, report.lower_bound, seconds, None, history, value=report.value
        ),
        report,
    )


def _point(run: Run, *fields: Any) -> list[Any]:
    """Of a history: seconds, makespan and bound, and under a sum its value."""
    return list(fields[: 3 if run.objective == "makespan" else 4])


def _judged(record: Record, report: Report) -> Record:
    operations = json.dumps(list(report.schedule), separators=(",", ":"))
    record = replace(record, schedule=zlib.compress(operations.encode(), 1))
    if report.feasible:
        return record
    return replace(
        record,
        status="infeasible",
        makespan=None,
        value=None,
        history=[],
        note=report.violations[0].message,
    )


def instance_content(instance: Instance) -> str:
    """What makes an instance the problem that it is. Names do not."""
    line = {"machines": instance.machines, "buffers": instance.buffers}
    return json.dumps(line | {"times": instance.times.tolist()} | feature_keywords(instance))


@lru_cache(maxsize=1024)
def instance_key(instance: Instance) -> str:
    return digest(instance_content(instance), 32)
