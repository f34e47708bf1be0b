"""The table of methods. Each is `function(instance, budget, *, its options) -> Outcome`."""

import inspect
import math
from collections.abc import Callable
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, NamedTuple

from bhfsp.instances._errors import InputError, one_of

if TYPE_CHECKING:
    from bhfsp.instances._budget import Outcome


class Method(NamedTuple):
    function: str  # imported only when it is needed
    longest_default: float | None  # its default limit is J·S·10 ms up to this; None for no limit
    iterates: bool = True


RIVALS = "igtall", "igdlm", "ga", "embo", "dpso", "dabc"
METHODS = {
    "auto": Method("_portfolio:auto", 10),
    "search": Method("heuristics._search.portfolio:search", 10),
    "exact": Method("_portfolio:exact", None, iterates=False),
    "milp": Method("_milp:milp", None, iterates=False),
    "vig": Method("heuristics._vig:vig", math.inf),
    **{rival: Method(f"heuristics._rivals.{rival}:{rival}", math.inf) for rival in RIVALS},
    "neh": Method("heuristics._construct:neh", None),
    "mme": Method("heuristics._construct:mme", None),
}


def load_method(name: str, options: dict[str, Any]) -> Callable[..., "Outcome"]:
    """A method's function, once it is known to take all of the options."""
    function = resolve_name("bhfsp." + METHODS[one_of(name, "the method", METHODS)].function)
    parameters = inspect.signature(function).parameters
    known = [option for option, kind in parameters.items() if kind.kind == kind.KEYWORD_ONLY]
    for option in options:
        if option not in known:
            offered = ", ".join(option for option in known if not option.startswith("_"))
            raise InputError(
                f"the method {name} has no option {option}; it takes {offered or 'none'}"
            )
    return function
