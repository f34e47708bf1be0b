"""HiGHS and Gurobi behind one call."""

from functools import cache

from bhfsp.instances import SolverUnavailableError, one_of
from bhfsp.milp.highs import solve_on_highs
from bhfsp.milp.program import Program
from bhfsp.milp.run import NOTHING, Answer, Settings
from bhfsp.solving import Task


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
    from bhfsp.milp.gurobi import licence

    return licence()


def run_solver(name: str, program: Program, settings: Settings, task: Task) -> Answer:
    """Solves until the gap closes or the budget ends."""
    if not task.budget.remaining:
        return NOTHING
    if name == "highs":
        return solve_on_highs(program, settings, task)
    from bhfsp.milp.gurobi import solve_on_gurobi

    return solve_on_gurobi(program, settings, task)
