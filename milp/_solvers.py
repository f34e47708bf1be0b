"""HiGHS and Gurobi behind one call, with a firm time limit and a Ctrl-C that loses nothing."""

import logging
import math
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import Any, NamedTuple

from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition

from bhfsp.instances._budget import Budget
from bhfsp.instances._errors import SolverUnavailableError, one_of
from bhfsp.milp._paper import Model

_GUROBI_SIZE_ERROR = 10010

# The tight model comes with a good schedule, so what is left is mostly to exhaust a tree.
_HIGHS_FOR_PROOFS = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_heuristic_effort": 0,
    "mip_pscost_minreliable": 0,
}

# Pyomo does not know the status that HiGHS has after we cancel it, and would warn.
logging.getLogger("pyomo.contrib.solver.solvers.highs").addFilter(
    lambda record: "kInterrupt" not in record.getMessage()
)


class Answer(NamedTuple):
    """What the solver says, in the model's unit and to its own tolerance."""

    solved: bool  # whether the model's variables hold a solution
    bound: float  # infinite if the model is infeasible


def choose_solver(solver: str | None) -> str:
    """Gurobi's restricted licence is for evaluation, so only a full one is chosen unasked."""
    if solver is None:
        return "gurobi" if _gurobi_licence() == "full" else "highs"
    return one_of(solver, "the solver", ("highs", "gurobi"))


def check_available(solver: str) -> None:
    remedies = {
        "not installed": "Gurobi is not installed: run `pip install gurobipy`",
        "none": "Gurobi has no valid licence: point GRB_LICENSE_FILE at one",
    }
    if solver == "gurobi" and (remedy := remedies.get(_gurobi_licence())):
        raise SolverUnavailableError(f"{remedy}, or use --solver highs")


@cache
def _gurobi_licence() -> str:
    try:
        import gurobipy
    except ImportError:
        return "not installed"
    try:
        with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as probe:
            probe.addVars(2001)  # one more than the restricted licence allows
            probe.optimize()
    except gurobipy.GurobiError as error:
        return "restricted" if error.errno == _GUROBI_SIZE_ERROR else "none"
    return "full"


def run_solver(name: str, model: Model, budget: Budget, tolerance: float, gap: float) -> Answer:
    """Solves until the absolute `gap` closes or the budget ends."""
    seed, options = budget.seed % 2_000_000_000, dict[str, Any]()
    if name == "highs":
        import highspy

        # Without this, HiGHS silently solves nothing once the number of threads changes.
        highspy.Highs.resetGlobalScheduler(True)
        options.update(random_seed=seed, mip_feasibility_tolerance=tolerance)
        options.update(_HIGHS_FOR_PROOFS if model.name == "tight" else {})
    else:
        options.update(Seed=seed, IntFeasTol=tolerance, FeasibilityTol=tolerance)
        options.update(IntegralityFocus=1)
    # Options stick to a solver object, so each solve has its own.
    solver = SolverFactory("highs" if name == "highs" else "gurobi_persistent")
    try:
        solver.set_instance(model)
        if not budget.remaining:
            return Answer(False, 0)
        results = _watched(solver, name, model, budget, options, gap)
    except Exception as error:
        if getattr(error, "errno", None) != _GUROBI_SIZE_ERROR:
            raise
        raise SolverUnavailableError(
            "this model is too large for Gurobi's restricted licence: "
            "install a full licence, or use --solver highs"
        ) from None

    ending = results.termination_condition
    if ending == TerminationCondition.interrupted and budget.remaining:
        budget.interrupted = True  # Gurobi catches Ctrl-C itself
    # The makespan is at least 0, so the model cannot be unbounded.
    if ending in (
        TerminationCondition.provenInfeasible,
        TerminationCondition.infeasibleOrUnbounded,
    ):
        return Answer(False, math.inf)
    solved = results.incumbent_objective is not None and math.isfinite(results.incumbent_objective)
    if solved:
        results.solution_loader.load_vars()
    bound = results.objective_bound
    usable = bound is not None and math.isfinite(bound) and ending != TerminationCondition.error
    return Answer(solved, bound if usable else 0)


def _watched(
    solver: Any, name: str, model: Model, budget: Budget, options: dict[str, Any], gap: float
) -> Any:
    """Solves on another thread, so that this one can cancel it."""
    native = solver._solver_model
    cancel = native.cancelSolve if name == "highs" else native.terminate
    if name == "highs":  # nothing has changed since set_instance, and looking takes long
        solver.update = lambda **_: None
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(
            solver.solve,
            model,
            time_limit=budget.remaining if math.isfinite(budget.remaining) else None,
            threads=budget.threads,
            rel_gap=0,
            abs_gap=gap,
            solver_options=options,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
        )
        try:
            while wait([future], 0.02).not_done:
                if not budget.remaining:
                    cancel()
        except BaseException:
            cancel()
            raise
    return future.result()
