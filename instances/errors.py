"""The errors that users are meant to see, and the checks of plain arguments that raise them."""

import math
from collections.abc import Collection
from numbers import Integral, Real


class InputError(ValueError):
    """Bad input or usage. The message says what is wrong, where, and what to do."""


class SolverUnavailableError(InputError):
    """A MILP solver is not installed, or its licence does not cover the model."""


def whole_number(value: object, what: str, least: int, most: int | None = None) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {quoted(value)}")
    if most is not None and int(value) > most:
        raise InputError(f"{what} is {int(value):,}; the limit is {most:,}")
    return int(value)


def non_negative(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{what} must be a finite number of at least 0, not {quoted(value)}")
    return float(value)


def positive(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{what} must be a finite number above 0, not {quoted(value)}")
    return float(value)


def one_of(value: object, what: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}; not {quoted(value)}")
    return value


def quoted(value: object) -> str:
    """A user's value as it may stand in a message: short, and on one line."""
    text = str(value)
    text = text if len(text) <= 40 else text[:40] + "..."
    return repr(text) if isinstance(value, str) else " ".join(text.split())
