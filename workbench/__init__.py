"""A workbench for the blocking hybrid flow shop.

The names in `__all__`, and `bhfsp.milp.build_model`, are public. Every other is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "InputError": "instances",
    "Instance": "instances",
    "Operation": "instances",
    "Progress": "solving",
    "Report": "validation",
    "Result": "solving",
    "Schedule": "instances",
    "SolverUnavailableError": "instances",
    "StageFigures": "validation",
    "Violation": "validation",
    "decode": "decoding",
    "gantt": "charts",
    "generate": "instances",
    "read": "files",
    "solve": "dispatch",
    "study": "studies",
    "verify": "verification",
    "whatif": "studies",
    "write": "files",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from bhfsp.charts import gantt as gantt
    from bhfsp.decoding import decode as decode
    from bhfsp.dispatch import solve as solve
    from bhfsp.files import read as read
    from bhfsp.files import write as write
    from bhfsp.instances import InputError as InputError
    from bhfsp.instances import Instance as Instance
    from bhfsp.instances import Operation as Operation
    from bhfsp.instances import Schedule as Schedule
    from bhfsp.instances import SolverUnavailableError as SolverUnavailableError
    from bhfsp.instances import generate as generate
    from bhfsp.solving import Progress as Progress
    from bhfsp.solving import Result as Result
    from bhfsp.studies import study as study
    from bhfsp.studies import whatif as whatif
    from bhfsp.validation import Report as Report
    from bhfsp.validation import StageFigures as StageFigures
    from bhfsp.validation import Violation as Violation
    from bhfsp.verification import verify as verify


def __getattr__(name: str) -> Any:
    if name == "milp":
        return import_module("bhfsp.milp")
    if name not in _HOMES:
        raise AttributeError(f"module 'bhfsp' has no attribute {name!r}")
    return getattr(import_module(f"bhfsp.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
