"""A workbench for the blocking hybrid flow shop.

The names in `__all__`, here and in `bhfsp.milp`, are public. Every other is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "InputError": "instances._errors",
    "Instance": "instances._instance",
    "Operation": "instances._schedule",
    "Progress": "instances._result",
    "Report": "validation._report",
    "Result": "instances._result",
    "Schedule": "instances._schedule",
    "SolverUnavailableError": "instances._errors",
    "StageFigures": "validation._report",
    "Violation": "validation._report",
    "decode": "heuristics._decode",
    "gantt": "_charts.gantt",
    "generate": "instances._builtin",
    "read": "instances._read",
    "solve": "_solve",
    "study": "_study.study",
    "verify": "_verify",
    "write": "_write",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from bhfsp._charts.gantt import gantt as gantt
    from bhfsp._solve import solve as solve
    from bhfsp._study.study import study as study
    from bhfsp._verify import verify as verify
    from bhfsp._write import write as write
    from bhfsp.heuristics._decode import decode as decode
    from bhfsp.instances._builtin import generate as generate
    from bhfsp.instances._errors import InputError as InputError
    from bhfsp.instances._errors import SolverUnavailableError as SolverUnavailableError
    from bhfsp.instances._instance import Instance as Instance
    from bhfsp.instances._read import read as read
    from bhfsp.instances._result import Progress as Progress
    from bhfsp.instances._result import Result as Result
    from bhfsp.instances._schedule import Operation as Operation
    from bhfsp.instances._schedule import Schedule as Schedule
    from bhfsp.validation._report import Report as Report
    from bhfsp.validation._report import StageFigures as StageFigures
    from bhfsp.validation._report import Violation as Violation


def __getattr__(name: str) -> Any:
    if name == "milp":
        return import_module("bhfsp.milp")
    if name not in _HOMES:
        raise AttributeError(f"module 'bhfsp' has no attribute {name!r}")
    return getattr(import_module(f"bhfsp.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
