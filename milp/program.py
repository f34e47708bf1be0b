"""A Pyomo model as the arrays that a solver takes.

Pyomo's own solver interfaces redirect the standard output of the whole process while they run,
which loses other threads' prints and hangs overlapping solves. So we call the solvers ourselves.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.repn import generate_standard_repn
from scipy.sparse import csr_array

from bhfsp.instances import Array, InputError
from bhfsp.milp.features import Model, Poll

_KNOWN_KINDS = pyo.Block, pyo.Constraint, pyo.Objective, pyo.SOSConstraint, pyo.Suffix


class Product(NamedTuple):
    """A quadratic term: a coefficient times two columns."""

    coefficient: float
    first: int
    second: int


class OrderedSet(NamedTuple):
    """A special ordered set (SOS): at most `level` of its columns, neighbours, are not zero."""

    name: str
    level: int
    columns: list[int]


class Row(NamedTuple):
    """`lower` ≤ the sum of its terms ≤ `upper`."""

    source: Any  # Pyomo's constraint or objective
    lower: float
    upper: float
    columns: list[int]
    coefficients: list[float]
    products: list[Product]


@dataclass(frozen=True)
class Program:
    """Minimise `objective`, subject to `rows`, `sets`, and the columns' bounds and integrality."""

    variables: list[Any]  # Pyomo's variable for each column
    lower: Array
    upper: Array
    integer: Array
    objective: Row
    rows: list[Row]
    sets: list[OrderedSet]
    matrix: csr_array  # the rows' linear terms

    @property
    def costs(self) -> Array:
        costs = np.zeros(len(self.variables))
        costs[self.objective.columns] = self.objective.coefficients
        return costs

    def row_bounds(self) -> tuple[Array, Array]:
        lower, upper = [row.lower for row in self.rows], [row.upper for row in self.rows]
        return np.array(lower, float), np.array(upper, float)

    def beyond_linear(self) -> list[str]:
        """The names of the quadratic rows and the ordered sets."""
        quadratic = [row.source.name for row in (self.objective, *self.rows) if row.products]
        return quadratic + [ordered.name for ordered in self.sets]

    def load(self, values: Array) -> None:
        """Puts a solution into the model's variables."""
        for variable, value in zip(self.variables, values.tolist(), strict=True):
            if not variable.fixed:
                variable.set_value(value, skip_validation=True)


NO_OBJECTIVE = Row(None, -math.inf, math.inf, [], [], [])


def compile_model(model: Model, poll: Poll) -> Program:
    """All that is active in the model. `poll` may raise to give up."""
    _refuse_unknown_components(model)
    compiler = _Compiler(model)
    rows = []
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        poll()
        rows.append(compiler.row(constraint, *constraint.to_bounded_expression()))
    objective = compiler.objective(list(model.component_data_objects(pyo.Objective, active=True)))
    sets = [*map(compiler.sos, model.component_data_objects(pyo.SOSConstraint, active=True))]
    variables = compiler.variables
    lower, upper, integer = np.array([*map(_domain, variables)], float).T.copy()
    matrix = _matrix(rows, len(variables))
    return Program(variables, lower, upper, integer > 0, objective, rows, sets, matrix)


class _Compiler:
    """Numbers the variables, and writes expressions in those numbers."""

    def __init__(self, model: Model) -> None:
        self.variables = list(model.component_data_objects(pyo.Var, active=True))
        self.columns = {id(variable): column for column, variable in enumerate(self.variables)}

    def column(self, variable: Any) -> int:
        if id(variable) not in self.columns:  # it is declared in an inactive block
            self.columns[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return self.columns[id(variable)]

    def row(self, source: Any, lower: Any, body: Any, upper: Any) -> Row:
        try:
            terms = generate_standard_repn(body, quadratic=True)
            lower = -math.inf if lower is None else pyo.value(lower) - terms.constant
            upper = math.inf if upper is None else pyo.value(upper) - terms.constant
        except (TypeError, ValueError) as error:
            raise InputError(f"the model's {source.name} cannot be evaluated: {error}") from None
        if terms.nonlinear_expr is not None:
            raise InputError(
                f"the model's {source.name} is neither linear nor quadratic: make it linear"
            )
        finite = math.isfinite(sum(terms.linear_coefs) + sum(terms.quadratic_coefs))
        if not (finite and lower < math.inf and upper > -math.inf):
            raise InputError(f"the model's {source.name} has a number that is not finite")
        products = [
            Product(coefficient, *map(self.column, pair))
            for coefficient, pair in zip(terms.quadratic_coefs, terms.quadratic_vars, strict=True)
        ]
        columns = [*map(self.column, terms.linear_vars)]
        return Row(source, lower, upper, columns, list(terms.linear_coefs), products)

    def objective(self, active: list[Any]) -> Row:
        if len(active) > 1:
            raise InputError(
                f"the model has {len(active)} active objectives: keep one, and call deactivate() "
                f"on the others, such as model.{active[0].name}.deactivate()"
            )
        if not active:
            return NO_OBJECTIVE
        sign = 1 if active[0].is_minimizing() else -1
        return self.row(active[0], None, sign * active[0].expr, None)

    def sos(self, constraint: Any) -> OrderedSet:
        members = sorted(constraint.get_items(), key=lambda member: pyo.value(member[1]))
        columns = [self.column(variable) for variable, _ in members]
        return OrderedSet(constraint.name, constraint.level, columns)


def _refuse_unknown_components(model: Model) -> None:
    """Such as a disjunction, which the solution would otherwise break in silence."""
    for kind in model.collect_ctypes(active=True):
        if issubclass(kind, ActiveComponent) and kind not in _KNOWN_KINDS:
            for component in model.component_data_objects(kind, active=True):
                raise InputError(
                    f"the model's {component.name} is a {kind.__name__}: "
                    "first turn it into constraints with one of Pyomo's transformations"
                )


def _domain(variable: Any) -> tuple[float, float, bool]:
    """A variable's bounds, and whether it is an integer."""
    if variable.fixed:
        value = variable.value or 0
        return value, value, False
    integer = variable.is_integer()
    if not integer and not variable.is_continuous():
        raise InputError(f"the model's {variable.name} must range over reals or integers")
    lower, upper = variable.bounds
    return -math.inf if lower is None else lower, math.inf if upper is None else upper, integer


def _matrix(rows: list[Row], width: int) -> csr_array:
    coefficients = np.array([value for row in rows for value in row.coefficients], float)
    columns = np.array([column for row in rows for column in row.columns], np.int32)
    starts = np.cumsum([0, *(len(row.columns) for row in rows)], dtype=np.int32)
    return csr_array((coefficients, columns, starts), shape=(len(rows), width))
