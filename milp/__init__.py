"""The paper's MILP and a tighter one, on HiGHS or Gurobi. Only `build_model` is public."""

from bhfsp.milp.features import Model
from bhfsp.milp.formulations import solve_formulation
from bhfsp.milp.paper import build_model, paper_model
from bhfsp.milp.solvers import check_available, choose_solver
from bhfsp.milp.start import derive_features
from bhfsp.milp.tight import tight_model
from bhfsp.milp.users_model import solve_users_model

__all__ = [
    "Model",
    "build_model",
    "check_available",
    "choose_solver",
    "derive_features",
    "paper_model",
    "solve_formulation",
    "solve_users_model",
    "tight_model",
]
