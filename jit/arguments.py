"""Python values as a kernel receives them: one flat list of 64-bit words."""

import struct
from typing import Any, NamedTuple

import numpy as np


class ArrayKind(NamedTuple):
    """Its words are its address and its shape."""

    dtype: str
    dimensions: int


class TupleKind(NamedTuple):
    """Its words are those of its members."""

    type: type
    members: tuple[Any, ...]


def flatten(value: Any, words: list[int]) -> Any:
    """Appends a value's words, and gives its kind: one of the above, or int, float, bool, None."""
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("a kernel takes only contiguous arrays")
        words += value.ctypes.data, *value.shape
        return ArrayKind(value.dtype.str, value.ndim)
    if isinstance(value, tuple):
        return TupleKind(type(value), tuple([flatten(member, words) for member in value]))
    if isinstance(value, bool | np.bool_):
        words.append(int(value))
        return bool
    if isinstance(value, float):
        words += struct.unpack("q", struct.pack("d", value))
        return float
    if value is None:
        return None
    words.append(value.__index__())
    return int
