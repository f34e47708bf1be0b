"""One run of one method on one instance: its specification, its execution and its record."""

import hashlib
import json
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import bhfsp
from bhfsp import _machine
from bhfsp.instances._errors import SolverUnavailableError
from bhfsp.instances._instance import Instance
from bhfsp.instances._result import Result
from bhfsp.instances._ticks import Number
from bhfsp.validation._verify import check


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

    @cached_property
    def key(self) -> str:
        """Stands for the whole protocol of the run, so that no other run can pass for it."""
        limit = self.time_limit and round(float(self.time_limit), 6)
        protocol = self.method, self.options, self.seed, limit, self.iterations, self.check_milp
        return _digest(json.dumps([instance_key(self.instance), *protocol], sort_keys=True))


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
    machine: str = field(default_factory=_machine.description)
    schedule: bytes | None = None  # zlib over a JSON list of operations

    @property
    def counts(self) -> bool:
        return self.status in ("optimal", "feasible")


def execute(run: Run) -> Record:
    """Makes a run on one thread, and verifies its schedule. It never raises."""
    try:
        result = bhfsp.solve(
            run.instance,
            run.method,
            time_limit=run.time_limit,
            iterations=run.iterations,
            seed=run.seed,
            threads=1,
            **run.options,
        )
        return _record(run, result)
    except SolverUnavailableError as error:
        return Record("unavailable", note=str(error))
    except (Exception, SystemExit) as error:
        return Record("crashed", note=f"{type(error).__name__}: {error}")


def _record(run: Run, result: Result) -> Record:
    if result.interrupted:
        return Record("unavailable", note="interrupted")
    status, note, schedule = result.status, "", None
    if result.schedule is not None:
        report = check(run.instance, result.schedule, milp=run.check_milp)
        if not report.feasible:
            status, note = "infeasible", report.violations[0].message
        schedule = zlib.compress(json.dumps(list(result.schedule), separators=(",", ":")).encode())
    return Record(
        status,
        result.makespan,
        result.lower_bound,
        result.seconds,
        result.iterations,
        [list(point) for point in result.history],
        note,
        schedule=schedule,
    )


def instance_content(instance: Instance) -> str:
    """What makes an instance the problem that it is. Names do not."""
    line = {"machines": instance.machines, "buffers": instance.buffers}
    return json.dumps(line | {"times": instance.times.tolist()})


@lru_cache(maxsize=1024)
def instance_key(instance: Instance) -> str:
    return _digest(instance_content(instance))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
