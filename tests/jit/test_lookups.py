import numpy as np
import pytest

from bhfsp.jit.kernels import entry
from bhfsp.jit.lookups import Lookup
from bhfsp.jit.primitives import call
from bhfsp.jit.tracing import Memory, compile_traced


@entry("a test")
def look_up(address, rows, indices, values):
    call(address, (rows, indices, values))


@pytest.mark.parametrize(("bits", "value_bytes"), [(16, 1), (16, 2), (32, 1), (32, 3), (64, 5)])
@pytest.mark.parametrize("size", [1, 8, 16, 17, 33, 64, 65, 128, 129, 200, 256, 257, 600])
def test_each_lane_finds_its_own_entry(size, bits, value_bytes):
    table, rng = Lookup(size, bits, value_bytes), np.random.default_rng(size)

    def trace(f, rows: Memory, indices: Memory, values: Memory):
        values[0] = table.read(rows, 1, indices.load(0, table.lanes).resized(bits))
        values[table.lanes] = table.read(rows, 1, indices[0])
        f.give(0)

    code = compile_traced(trace, f"test of {table}")
    entries = rng.integers(0, 256**value_bytes, (2, size))
    table.fill(rows := np.zeros((2, table.row_bytes), np.uint8), entries)
    for indices in rng.integers(0, size, (60, table.lanes)):
        look_up.bind(code.address, rows, indices, values := np.zeros(table.lanes + 1, np.int64))()
        assert values.tolist() == entries[1, [*indices, indices[0]]].tolist()
