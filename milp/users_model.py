"""The method `milp` on a model from `build_model` that a user has changed in any way."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name

from bhfsp.instances import InputError, Timetable, in_unit
from bhfsp.milp.features import Model
from bhfsp.milp.fit import fit_timetable
from bhfsp.milp.program import NO_OBJECTIVE, Program, compile_model
from bhfsp.milp.run import NOTHING, Answer, OutOfTime, Settings, until_spent
from bhfsp.milp.solvers import run_solver
from bhfsp.milp.trust import (
    MEANINGLESS_FROM,
    NOISE,
    has_whole_optimum,
    least_sum_past_u,
    safe_bound,
    size_of,
    solver_tolerance,
)
from bhfsp.solving import Bound, Task

_PARTS = "jobs", "stages", "machines", "p", "y", "z", "C", "D", "Cmax", "U", "built_for"
_warn = logging.getLogger("bhfsp").warning


def solve_users_model(task: Task, solver: str, model: Model) -> Timetable | None:
    """A timetable that satisfies both the line and the model, and a bound only if it is valid."""
    _check_line(task, model)
    try:
        timetable, bound = _Solve(task, solver, model).run()
    except OutOfTime:
        return None
    # Above the schedule's value, the user's rows have made Cmax or cost something else.
    if timetable is None or bound <= timetable.value(task.problem):
        task.standing.proved(Bound(bound, solver))
    if timetable and timetable.makespan > model.U * task.scale + NOISE:
        makespan = in_unit(timetable.makespan, task.scale)
        _warn(
            f"the makespan {makespan} is past the model's big-M of {model.U}, which may have ruled "
            f"out a better schedule: pass big_m={makespan} or more to build_model"
        )
    return timetable


def _check_line(task: Task, model: Model) -> None:
    """Buffers are stages in both the problem and the model."""
    if not all(hasattr(model, part) for part in _PARTS):
        raise InputError("model must come from bhfsp.milp.build_model for this same instance")
    problem = task.problem
    cells = np.ndenumerate(problem.times / task.scale)
    times = {(j + 1, s + 1): time for (j, s), time in cells if problem.visits[j, s]}
    machines = {(s, m + 1) for s, count in enumerate(problem.machines, 1) for m in range(count)}
    if set(model.machines) != machines:
        other = "stages, machines or buffers"
    elif {index: pyo.value(time) for index, time in model.p.items()} != times:
        other = "times"
    elif model.built_for.features.content != problem.features.content:
        other = "features"
    elif model.built_for.objective.content != problem.objective.content:
        other = "objectives, due dates or weights"
    else:
        return
    raise InputError(
        f"the model was built for other {other}: "
        "it must come from bhfsp.milp.build_model for this same instance and objective"
    )


class _Solve:
    """One solve of a user's model, which may take more than one run of the solver."""

    def __init__(self, task: Task, solver: str, model: Model) -> None:
        self.task, self.solver, self.model = task, solver, model
        self.program = program = self._compile()
        # The user's rows may have a big-M of their own.
        self.size = size_of(task.problem, model, program, task.scale)
        self.whole = not task.problem.objective.is_sum and has_whole_optimum(program, task.scale)

    def run(self) -> tuple[Timetable | None, int]:
        """A timetable, if one is found in time, and a bound on the objective in ticks."""
        answer = self._solve(self.program)
        if answer.bound == math.inf:
            self._explain_no_optimum()
            return None, 0
        bound = self._bound(answer)
        if answer.values is None:
            return None, bound
        timetable = fit_timetable(self.task, self.model, self.program, answer.values)
        return timetable or self._solve_in_whole_ticks(), bound

    def _compile(self) -> Program:
        program = compile_model(self.model, until_spent(self.task.budget))
        if not self._keeps_the_objective(program):
            return program
        return replace(program, objective=program.objective._replace(coefficients=[1]))

    def _keeps_the_objective(self, program: Program) -> bool:
        """Whether the objective is as built, up to a positive factor and a constant."""
        objective, model = program.objective, self.model
        built = model.cost if self.task.problem.objective.is_sum else model.Cmax
        return (
            not objective.products
            and len(objective.columns) == 1
            and program.variables[objective.columns[0]] is built
            and objective.coefficients[0] > 0
        )

    def _solve(self, program: Program) -> Answer:
        rounds_up = self.whole and self._keeps_the_objective(program)
        gap = 0.5 / self.task.scale if rounds_up else 0.0
        settings = Settings(solver_tolerance(self.size), gap)
        return run_solver(self.solver, program, settings, self.task)

    def _bound(self, answer: Answer) -> int:
        if not self._keeps_the_objective(self.program):
            return 0
        # Constraint (6) may rule out a schedule that is longer than U, so no more is proven.
        if self.task.problem.objective.is_sum:
            return self._bound_on_a_sum(answer)
        ticks = min(answer.bound, self.model.U) * self.task.scale
        return safe_bound(ticks, self.size, self.whole and answer.bound <= self.model.U)

    def _bound_on_a_sum(self, answer: Answer) -> int:
        bound = safe_bound(answer.bound * self.task.value_scale, self.size, whole=False)
        beyond = least_sum_past_u(self.task, self.model, self.program)
        if beyond < bound:
            _warn(
                f"the model's big-M of {self.model.U} may have ruled out a longer schedule that is "
                "better, so the bound is lowered: pass a larger big_m to build_model"
            )
        return int(min(bound, beyond))

    def _explain_no_optimum(self) -> None:
        """Raises, unless the time runs out or the numbers are too large to tell."""
        answer = self._solve(replace(self.program, objective=NO_OBJECTIVE))
        if self.size >= MEANINGLESS_FROM:
            return
        if answer.values is not None:
            raise InputError(
                "the model's objective is unbounded: check its sense, or bound its variables"
            )
        if answer.bound == math.inf:
            raise InputError("the model is infeasible: check the added constraints, and big_m")

    def _solve_in_whole_ticks(self) -> Timetable | None:
        """For a solution that no rounding of its times has made a schedule of."""
        answer = NOTHING
        with suppress(OutOfTime), _whole_ticks(self.model, self.task.scale):
            program = self._compile()
            answer = self._solve(program)
        wanted = (
            f"solution whose times are multiples of {in_unit(1, self.task.scale)}, as the "
            "instance's are: multiply the times in the instance and in your constraints by a "
            "factor that makes them all whole, such as 10"
        )
        if answer.bound == math.inf:
            raise InputError(f"the model has no {wanted}")
        if answer.values is None:
            _warn(f"the time ran out before the solver found a {wanted}")
            return None
        program.load(answer.values)
        values = np.array([variable.value or 0 for variable in self.program.variables], float)
        timetable = fit_timetable(self.task, self.model, self.program, values)
        if timetable is None:
            raise InputError(
                "the model's solution is not a schedule of this line: keep the paper's constraints "
                "active and its binaries binary, and any big-M as small as it can be"
            )
        return timetable


@contextmanager
def _whole_ticks(model: Model, scale: int) -> Iterator[None]:
    """For a while, the model admits only times that are whole numbers of ticks."""
    times = [*model.C.values(), *model.D.values()]
    block = pyo.Block(concrete=True)
    block.ticks = pyo.Var(range(len(times)), domain=pyo.Integers)
    block.whole = pyo.Constraint(
        range(len(times)), rule=lambda _, i: scale * times[i] == block.ticks[i]
    )
    model.add_component(unique_component_name(model, "whole_ticks"), block)
    try:
        yield
    finally:
        model.del_component(block)
