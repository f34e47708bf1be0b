"""`make check` runs these with BHFSP_CHECKED=1, and so shows that the mode can fail."""

import numpy as np
import pytest

from bhfsp.jit.kernels import entry
from bhfsp.jit.lookups import Lookup
from bhfsp.jit.primitives import call, peek
from bhfsp.jit.target import CHECKED
from bhfsp.jit.tracing import Memory, Value, compile_traced

pytestmark = pytest.mark.skipif(not CHECKED, reason="only with BHFSP_CHECKED=1")


@entry("a test")
def plain(_address, array, index):
    return array[index]


@entry("a test")
def atomic(_address, array, index):
    return peek(array, index)


@entry("a test")
def traced(address, array, index):
    return call(address, (array, index))


def last_of_four(f, array: Memory, index: Value):
    f.give(array.load(index - 3, 4)[3])


def gathered(f, array: Memory, index: Value):
    f.give(array.gather(index.spread(8))[0])


def looked_up(f, array: Memory, index: Value):
    f.give(Lookup(6, 64, 8).read(array, 0, index.spread(8))[0])


@pytest.mark.parametrize(
    ("kernel", "trace"),
    [(plain, gathered), (atomic, gathered), (traced, last_of_four), (traced, gathered)],
)
def test_an_index_outside_an_array_is_an_error(kernel, trace):
    code = compile_traced(trace, f"test of {trace.__name__}")
    read = kernel.bind(code.address, np.arange(10, 20)[:6], 0)
    assert read(5) == 15
    for index in 6, -7, 2**40:
        with pytest.raises(IndexError):
            read(index)


def test_a_permute_does_not_hide_an_index_outside_its_table():
    code = compile_traced(looked_up, "test of looked_up")
    read = traced.bind(code.address, np.zeros(64, np.int64), 0)
    assert read(5) == 0
    with pytest.raises(IndexError):
        read(6)
