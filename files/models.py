"""Pyomo models as files that any solver reads."""

from pathlib import Path
from typing import Any

from bhfsp.files.access import FilePath, replacing
from bhfsp.instances import InputError


def model_format(path: FilePath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"cannot write {path}: a model's file name must end in .lp or .mps")
    return suffix[1:]


def write_model(model: Any, path: FilePath) -> None:
    from pyomo.opt import ProblemFormat

    formats = {"lp": ProblemFormat.cpxlp, "mps": ProblemFormat.mps}
    options = {"symbolic_solver_labels": True}
    if model_format(path) == "mps":
        options["skip_objective_sense"] = True  # an extension that not every reader knows
    with replacing(path) as scratch:
        model.write(str(scratch), format=formats[model_format(path)], io_options=options)
