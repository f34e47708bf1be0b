"""Models as files that any solver reads."""

from pathlib import Path

from pyomo.opt import ProblemFormat

from bhfsp.instances._errors import InputError
from bhfsp.instances._files import FilePath, replacing
from bhfsp.milp._paper import Model

_FORMATS = {"lp": ProblemFormat.cpxlp, "mps": ProblemFormat.mps}


def model_format(path: FilePath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"cannot write {path}: a model's file name must end in .lp or .mps")
    return suffix[1:]


def write_model(model: Model, path: FilePath) -> None:
    options = {"symbolic_solver_labels": True}
    if model_format(path) == "mps":
        options["skip_objective_sense"] = True  # an extension that not every reader knows
    with replacing(path) as scratch:
        model.write(str(scratch), format=_FORMATS[model_format(path)], io_options=options)
