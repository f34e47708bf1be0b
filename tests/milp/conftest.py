import pyomo.environ as pyo
import pytest

import bhfsp
from bhfsp.milp import build_model

EXAMPLE = bhfsp.read("example:4x3")


@pytest.fixture
def model():
    model = build_model(EXAMPLE)
    model.rows = pyo.ConstraintList()
    return model


@pytest.fixture(params=["highs", "gurobi"])
def solve(request):
    def run(model, instance=EXAMPLE, **options):
        return bhfsp.solve(instance, "milp", model=model, solver=request.param, **options)

    return run
