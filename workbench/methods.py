"""The table of methods. Each is `function(task, *, its options) -> Outcome`."""

import inspect
import math
from collections.abc import Callable
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from bhfsp.solving import Outcome


class Method(NamedTuple):
    function: str  # imported only when it is needed
    default_seconds: tuple[float, float]  # its default limit is J·S·10 ms, kept within these
    iterates: bool = True


_AS_IN_THE_PAPER, _NO_LIMIT = (0, math.inf), (math.inf, math.inf)
RIVALS = "igtall", "igdlm", "ga", "embo", "dpso", "dabc"
METHODS = {
    "auto": Method("portfolio:auto", (5, 10)),
    "search": Method("portfolio:search", (0, 10)),
    "exact": Method("portfolio:exact", _NO_LIMIT, iterates=False),
    "milp": Method("milp_method:milp", _NO_LIMIT, iterates=False),
    "vig": Method("heuristics:vig", _AS_IN_THE_PAPER),
    **{rival: Method(f"heuristics:{rival}", _AS_IN_THE_PAPER) for rival in RIVALS},
    "neh": Method("heuristics:neh", _NO_LIMIT),
    "mme": Method("heuristics:mme", _NO_LIMIT),
}


def load_method(name: str, options: dict[str, Any]) -> Callable[..., "Outcome"]:
    """A method's function, once it is known to take all of the options."""
    from bhfsp.instances import InputError

    function = resolve_name(f"bhfsp.{METHODS[name].function}")
    parameters = inspect.signature(function).parameters
    known = [option for option, kind in parameters.items() if kind.kind == kind.KEYWORD_ONLY]
    for option in options:
        if option not in known:
            offered = ", ".join(known)
            raise InputError(
                f"the method {name} has no option {option}; it takes {offered or 'none'}"
            )
    return function
