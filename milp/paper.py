"""The MILP of Wang, Wang and Han (2023), Section 3.1, and nothing more."""

from collections.abc import Callable
from itertools import combinations, permutations, product
from typing import Any

import pyomo.environ as pyo

from bhfsp.instances import Instance, Problem, check_milp_size, in_unit, non_negative

Model = Any
Poll = Callable[[], None]


def build_model(instance: Instance, *, big_m: float | None = None) -> Model:
    """The paper's model, in the instance's own unit, with all indices counting from 1.

    Each constraint's name ends in its number in the paper. `big_m` is U, which the paper leaves
    open. The default, the sum of all times, admits every schedule up to that makespan.
    A buffer is a stage of its own in the model.
    """
    if big_m is not None:
        non_negative(big_m, "big_m")
    return paper_model(Problem.of(instance), instance.scale, big_m)


def paper_model(
    problem: Problem, scale: int, big_m: float | None, poll: Poll = lambda: None
) -> Model:
    """In the unit that has `scale` ticks. `poll` is called often, and may raise to give up."""
    model = common_model(problem, scale, "paper")
    jobs, y, z, C, D, p = model.jobs, model.y, model.z, model.C, model.D, model.p
    model.U = U = in_unit(problem.times.sum(), scale) if big_m is None else big_m
    add_orders(model, poll)

    @model.Constraint([a + b for a, b in product(permutations(jobs, 2), model.machines)])
    def no_overlap_6(_: Model, j: int, k: int, s: int, m: int) -> Any:
        """(6) A job starts on a machine only when the job before it has departed."""
        poll()
        return C[k, s] >= D[j, s] + p[k, s] + (y[j, s, m] + y[k, s, m] + z[j, k, s] - 3) * U

    return model


def add_orders(model: Model, poll: Poll) -> None:
    jobs, stages, y, z = model.jobs, model.stages, model.y, model.z

    @model.Constraint([(*pair, s) for pair in combinations(jobs, 2) for s in stages])
    def one_order_3(_: Model, j: int, k: int, s: int) -> Any:
        """(3) Two jobs do not both precede each other."""
        poll()
        return z[j, k, s] + z[k, j, s] <= 1

    @model.Constraint([a + b for a, b in product(combinations(jobs, 2), model.machines)])
    def shared_machine_4(_: Model, j: int, k: int, s: int, m: int) -> Any:
        """(4) Of two jobs on one machine, one precedes the other."""
        poll()
        return z[j, k, s] + z[k, j, s] >= y[j, s, m] + y[k, s, m] - 1


def common_model(problem: Problem, scale: int, name: str) -> Model:
    """The variables, and the constraints that concern one job at a time."""
    check_milp_size(problem)
    model = pyo.ConcreteModel(name)
    model.jobs = jobs = pyo.RangeSet(problem.num_jobs)
    model.stages = stages = pyo.RangeSet(problem.num_stages)
    machines = {s: range(1, count + 1) for s, count in enumerate(problem.machines, 1)}
    model.machines = pyo.Set(initialize=[(s, m) for s in stages for m in machines[s]])
    times = (problem.times if scale == 1 else problem.times / scale).tolist()
    model.p = p = pyo.Param(jobs, stages, initialize=lambda _, j, s: times[j - 1][s - 1])

    model.y = y = pyo.Var(jobs, model.machines, domain=pyo.Binary, doc="j uses m at s")
    ordered = [(*pair, s) for pair in permutations(jobs, 2) for s in stages]
    model.z = pyo.Var(ordered, domain=pyo.Binary, doc="j precedes k at s")
    model.C = C = pyo.Var(jobs, stages, domain=pyo.NonNegativeReals, doc="completion")
    model.D = D = pyo.Var(jobs, stages, domain=pyo.NonNegativeReals, doc="departure")
    model.Cmax = Cmax = pyo.Var(domain=pyo.NonNegativeReals, doc="makespan")

    model.objective_1 = pyo.Objective(expr=Cmax, sense=pyo.minimize)

    @model.Constraint(jobs, stages)
    def assignment_2(_: Model, j: int, s: int) -> Any:
        """(2) A job uses one machine at each stage."""
        return sum(y[j, s, m] for m in machines[s]) == 1

    @model.Constraint(jobs, stages)
    def earliest_completion_5(_: Model, j: int, s: int) -> Any:
        """(5) No work is done before time 0."""
        return C[j, s] >= p[j, s]

    @model.Constraint(jobs, range(1, problem.num_stages))
    def blocking_7(_: Model, j: int, s: int) -> Any:
        """(7) A job starts at the next stage at the moment that it departs."""
        return C[j, s + 1] == D[j, s] + p[j, s + 1]

    @model.Constraint(jobs, stages)
    def departure_8(_: Model, j: int, s: int) -> Any:
        """(8) A job departs no earlier than it is complete."""
        return D[j, s] >= C[j, s]

    @model.Constraint(jobs)
    def makespan_9(_: Model, j: int) -> Any:
        """(9) The makespan covers every departure from the last stage."""
        return Cmax >= D[j, problem.num_stages]

    return model
