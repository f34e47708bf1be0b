"""The MILP formulations in Pyomo, and the solvers that take them."""

from bhfsp.milp._paper import build_model

__all__ = ["build_model"]
