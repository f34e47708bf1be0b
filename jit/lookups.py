"""Tables in which each lane of a vector looks up its own entry, as fast as the CPU allows."""

from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_

import numpy as np
from llvmlite import ir

from bhfsp.instances import Array
from bhfsp.jit.target import CHECKED, VECTOR_BITS, has
from bhfsp.jit.tracing import Memory, Value, capped_sum, require, where

_MOST_PERMUTES = 8
_AVX2_SHUFFLE = "llvm.x86.avx2.pshuf.b"
_PERMUTE_NAMES = {16: ("hi", "hi"), 32: ("si", "d"), 64: ("di", "q")}


@dataclass(frozen=True)
class Lookup:
    """The layout of rows with `size` entries, which fit `value_bytes` and go into lanes of `bits`.

    A lookup permutes whole registers with AVX-512, and else shuffles bytes. For that, a row holds
    the lowest byte of all its entries, then the next byte of all, and so on. Long rows are read
    lane by lane.
    """

    size: int
    bits: int
    value_bytes: int

    @property
    def lanes(self) -> int:
        return VECTOR_BITS // self.bits

    @cached_property
    def permutes(self) -> int:
        """How many permutes a lookup takes; 0 if it works in another way."""
        count = -(-self.size // (2 * self.lanes))
        return count if has("avx512bw") and count <= _MOST_PERMUTES else 0

    @property
    def shuffles(self) -> int:
        """How many shuffles of 16 bytes a lookup takes; 0 if it works in another way."""
        count = -(-self.size // 16) * self.value_bytes
        possible = (has("avx2") or has("neon")) and self.size <= 256 and not self.permutes
        return count if possible and count <= 2 * self.lanes else 0

    @property
    def is_quick(self) -> bool:
        return bool(self.permutes or self.shuffles)

    @property
    def index_bits(self) -> int:
        """The width of the lanes in which a lookup would like its indices."""
        return 8 if self.shuffles else self.bits

    @property
    def padded_size(self) -> int:
        return -(-self.size // 64) * 64

    @property
    def row_bytes(self) -> int:
        return self.padded_size * self.bits // 8

    @cached_property
    def places(self) -> Array:
        """Entry × byte: where in a row that byte of the entry is."""
        step, byte_step = (1, self.padded_size) if self.shuffles else (self.bits // 8, 1)
        return np.add.outer(step * np.arange(self.size), byte_step * np.arange(self.value_bytes))

    def fill(self, rows: Array, values: Array) -> None:
        """Writes a matrix of values into the first entries of as many rows of bytes."""
        digits = values[..., None] >> 8 * np.arange(self.value_bytes)
        rows[:, self.places[: values.shape[1]]] = digits & 255

    def read(self, rows: Memory, row: int, index: Value) -> Value:
        """The entry at an index, or at each lane's."""
        if CHECKED:  # as a permute or a shuffle would hide it
            require(index <= self.size - 1)
        memory = rows.of(8) + row * self.row_bytes
        if self.shuffles:
            planes = [memory + byte * self.padded_size for byte in range(self.value_bytes)]
            if index.lanes:
                return self._shuffled(planes, index)
            return self._joined([plane[index] for plane in planes])
        if not index.lanes:
            return memory.of(self.bits)[index]
        if self.permutes:
            return self._permuted(memory.of(self.bits), index)
        return memory.of(self.bits).gather(index)

    def _permuted(self, row: Memory, indices: Value) -> Value:
        lanes, (of_one, of_two) = self.lanes, _PERMUTE_NAMES[self.bits]
        if self.size <= lanes:
            return row.load(0, lanes).intrinsic(f"llvm.x86.avx512.permvar.{of_one}.512", indices)
        values = indices
        for first in range(0, self.size, 2 * lanes):
            low, high = row.load(first, lanes), row.load(first + lanes, lanes)
            part = low.intrinsic(f"llvm.x86.avx512.vpermi2var.{of_two}.512", indices, high)
            values = where(indices >= first, part, values) if first else part
        return values

    def _shuffled(self, planes: list[Memory], indices: Value) -> Value:
        narrow = indices.resized(8)
        if self.bits == 16 and has("avx2"):
            return self._shuffled_words(planes, narrow)
        narrow = narrow.shuffled([lane % self.lanes for lane in range(32)])
        look_up = self._avx2_bytes if has("avx2") else self._neon_bytes
        return self._joined([look_up(p, narrow).shuffled(range(self.lanes)) for p in planes])

    def _shuffled_words(self, planes: list[Memory], indices: Value) -> Value:
        """Unpacking bytes into words swaps the middle quarters, so they are swapped beforehand."""
        swapped = np.r_[0:8, 16:24, 8:16, 24:32]
        indices = indices.shuffled(swapped.tolist())
        low, high, *_ = *(self._avx2_bytes(plane, indices) for plane in planes), indices.like(0)
        pairs = np.column_stack([swapped, swapped + 32])
        return low.shuffled(pairs.ravel().tolist(), high).viewed(16)

    def _avx2_bytes(self, plane: Memory, indices: Value) -> Value:
        """Each instruction looks among 16 entries. An index with its top bit set gives 0."""
        parts = (
            plane.load(first, 16)
            .shuffled([*range(16)] * 2)
            .intrinsic(_AVX2_SHUFFLE, capped_sum(indices - first, 128 - 16))
            for first in range(0, self.size, 16)
        )
        return reduce(or_, parts)

    def _neon_bytes(self, plane: Memory, indices: Value) -> Value:
        """Each instruction looks among 64 entries, and leaves the lanes that point elsewhere."""
        halves = []
        for half in indices.shuffled(range(16)), indices.shuffled(range(16, 32)):
            values = half
            for first in range(0, self.size, 64):
                entries = (plane.load(first + offset, 16) for offset in range(0, 64, 16))
                values = values.intrinsic("llvm.aarch64.neon.tbx4.v16i8", *entries, half - first)
            halves.append(values)
        return halves[0].shuffled(range(32), halves[1])

    def _joined(self, parts: list[Value]) -> Value:
        return reduce(or_, (part.resized(self.bits) << 8 * n for n, part in enumerate(parts)))


def one_of_three(
    rows: list[Memory], size: int, value_bytes: int, first: Value, second: Value
) -> list[Value]:
    """For each of `size` columns, the entry of the first, the second or else the third row.

    The conditions say which for each lane. It may read three entries past each row.
    """
    if has("avx512bw") or not has("avx2") or value_bytes > 2:
        columns = ([row[column] for row in rows] for column in range(size))
        return [where(first, a, where(second, b, c)) for a, b, c in columns]
    # AVX2 blends slowly. So a column's three entries go into one word, from which shuffles pick.
    bits, zeros = rows[0].bits, 0x8080_8080_8080_0000 % 2 ** rows[0].bits
    choice = first.resized(8) * 2 | (second & ~first).resized(8)
    picks = (choice.resized(bits) * 0x0202 + (zeros | 0x0100)).viewed(8)
    halves, values = (picks.shuffled(range(32)), picks.shuffled(range(32, 64))), []
    for column in range(size):
        a, b, c = (row.load(column - column % 4, 4).resized(64) for row in rows)
        word = (a << 32 | b << 16 | c).shuffled([column % 4] * 4).viewed(8)
        low, high = (word.intrinsic(_AVX2_SHUFFLE, half) for half in halves)
        values.append(low.shuffled(range(64), high).viewed(bits))
    return values


def can_gather(bits: int) -> bool:
    return has("avx2") and bits <= 32


def gathered(memory: Memory, indices: Value) -> Value:
    """Each lane's element, by the CPU's own instruction. `indices` have 32 bits.

    It may read one element past the last.
    """
    if CHECKED:  # a plain load at the largest index
        (memory + ~(~indices).least()).of(32).load(0, 0)
    builder, eight = memory.builder, indices.shuffled(range(8))
    base = builder.inttoptr(memory.address.ir, ir.IntType(8).as_pointer())
    kinds = eight.type, base.type, eight.type, eight.type, ir.IntType(8)
    name = "llvm.x86.avx2.gather.d.d.256"
    gather = builder.module.globals.get(name) or ir.Function(
        builder.module, ir.FunctionType(eight.type, kinds), name
    )
    parts = []
    for first in range(0, indices.lanes, 8):
        own, step = indices.shuffled(range(first, first + 8)), ir.IntType(8)(memory.bits // 8)
        arguments = eight.like(0).ir, base, own.ir, eight.like(2**32 - 1).ir, step
        parts.append(Value(builder, builder.call(gather, arguments)))
    while len(parts) > 1:
        parts = [
            a.shuffled(range(2 * a.lanes), b) for a, b in zip(parts[::2], parts[1::2], strict=True)
        ]
    return parts[0].resized(memory.bits)


def aligned_rows(rows: int, row_bytes: int) -> Array:
    """Rows of zero bytes that begin on a cache line."""
    raw = np.zeros(rows * row_bytes + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + rows * row_bytes].reshape(rows, row_bytes)
