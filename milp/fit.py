"""An exact schedule that satisfies a user's model, close to the solver's solution of it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from bhfsp.instances import MAX_TOTAL_TICKS, Array, InputError, Timetable
from bhfsp.milp.features import Model
from bhfsp.milp.program import Program, Row
from bhfsp.milp.solution import Solution, earliest_timetable, read_solution
from bhfsp.milp.trust import NOISE
from bhfsp.solving import Task

Assignment = list[tuple[Any, float]]  # Pyomo's variables, each with a value


class Point(NamedTuple):
    """A value for each column, and how far each may be off."""

    values: Array
    errors: Array


def fit_timetable(task: Task, model: Model, program: Program, values: Array) -> Timetable | None:
    """The best of a few exact timetables that satisfies the program, if any does.
    The model's variables are left at it."""
    values = np.where(program.integer, np.rint(values), values)
    program.load(values)
    columns = {id(variable): column for column, variable in enumerate(program.variables)}
    fitting = []
    for timetable in _timetables(task, read_solution(model)):
        point = Point(values.copy(), np.where(program.integer, 0, NOISE / task.scale))
        for exact in _assignments(task, model, timetable):
            at = [columns[id(variable)] for variable, _ in exact]
            point.values[at], point.errors[at] = [value for _, value in exact], 0
            if _satisfies(program, point, task.scale):
                cost = round(_total(program.objective, point.values), 9)
                fitting.append(((cost, timetable.rank(task.problem)), timetable, point.values))
                break
    if not fitting:
        return None
    _, timetable, values = min(fitting, key=lambda fit: fit[0])
    program.load(values)
    return timetable


def _timetables(task: Task, solution: Solution) -> Iterator[Timetable]:
    """The earliest; then those with the solver's starts, without and with its last departures."""
    times = np.column_stack([solution.start, solution.departure.max(axis=1)])
    moments = (times * task.scale).clip(min=0)
    if moments.max() > MAX_TOTAL_TICKS:
        most = MAX_TOTAL_TICKS / task.scale
        raise InputError(f"the model's solution reaches {times.max():.6g}; the limit is {most:.0e}")
    limits = [np.zeros(moments.shape)]
    for rounded in np.rint(moments), np.ceil(moments - NOISE):
        limits += [np.pad(rounded[:, :-1], ((0, 0), (0, 1))), rounded]
    for limit in {limit.tobytes(): limit.astype(np.int64) for limit in limits}.values():
        if timetable := earliest_timetable(task.problem, solution, limit):
            yield timetable


def _assignments(task: Task, model: Model, timetable: Timetable) -> Iterator[Assignment]:
    """A timetable as values of the paper's variables. It does not settle `z` for jobs on different
    machines, so the solver's `z` is tried first, and then the order in time."""
    machine, moment, scale = timetable.machine.tolist(), timetable.moment.tolist(), task.scale
    ends, departures = timetable.ends(task.problem), timetable.departures(task.problem)
    exact = [(y, float(machine[j - 1][s - 1] == m - 1)) for (j, s, m), y in model.y.items()]
    for j, s in model.C:
        exact.append((model.C[j, s], ends[j - 1, s - 1] / scale))
        exact.append((model.D[j, s], departures[j - 1, s - 1] / scale))
    if model.Cmax.value * scale < timetable.makespan + NOISE:
        exact.append((model.Cmax, timetable.makespan / scale))
    yield exact

    def place(j: int, s: int) -> tuple[int, int]:
        return moment[j - 1][s - 1] + departures[j - 1, s - 1], j

    yield [(z, float(place(j, s) < place(k, s))) for (j, k, s), z in model.z.items()]


def _satisfies(program: Program, point: Point, scale: int) -> bool:
    values = point.values
    errors = point.errors + 1e-14 * np.abs(values)  # the second term is a float's own
    totals, slack = program.matrix @ values, abs(program.matrix) @ errors
    for index, row in enumerate(program.rows):
        for coefficient, first, second in row.products:
            totals[index] += coefficient * values[first] * values[second]
            slack[index] += abs(coefficient) * (
                abs(values[first]) * errors[second] + abs(values[second]) * errors[first]
            )

    def within(numbers: Array, lower: Array, upper: Array, slack: Array) -> bool:
        return bool((np.maximum(lower - numbers, numbers - upper) <= slack + 1e-6 / scale).all())

    in_use = (np.flatnonzero((np.abs(values) > errors)[each.columns]) for each in program.sets)
    return (
        within(totals, *program.row_bounds(), slack)
        and within(values, program.lower, program.upper, errors)
        and not (values[program.integer] % 1).any()
        and all(
            not used.size or np.ptp(used) < each.level
            for each, used in zip(program.sets, in_use, strict=True)
        )
    )


def _total(row: Row, values: Array) -> float:
    products = (value * values[first] * values[second] for value, first, second in row.products)
    return float(values[row.columns] @ row.coefficients + sum(products))
