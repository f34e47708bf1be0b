"""HiGHS and Gurobi behind one call."""

from functools import cache

from bhfsp.instances._budget import Budget
from bhfsp.instances._errors import SolverUnavailableError, one_of
from bhfsp.milp._highs import solve_on_highs
from bhfsp.milp._program import Program
from bhfsp.milp._run import NOTHING, Answer, Settings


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
        import gurobipy  # noqa: F401
    except ImportError:
        return "not installed"
    from bhfsp.milp._gurobi import licence

    return licence()


def run_solver(name: str, program: Program, settings: Settings, budget: Budget) -> Answer:
    """Solves until the gap closes or the budget ends."""
    if not budget.remaining:
        return NOTHING
    if name == "highs":
        return solve_on_highs(program, settings, budget)
    from bhfsp.milp._gurobi import solve_on_gurobi

    return solve_on_gurobi(program, settings, budget)
