"""From traced functions to machine code that numba kernels can call."""

import hashlib
import inspect
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from bhfsp._jit.kernels import cache_folder
from bhfsp._jit.tracing import WORD, Function, Memory, Value, where

VECTOR_BITS = 512  # LLVM splits such vectors to fit any CPU
_MAX_PERMUTES = 8


class Library:
    """The machine code of a traced function. Its `address` lives as long as it does.

    `trace` takes a `Function` and that function's arguments. `key` must tell it from all others,
    as it names the code in the cache.
    """

    @global_compiler_lock
    def __init__(self, trace: Callable[..., None], key: str) -> None:
        machine = _target_machine()
        code = _cached(repr((key, _cpu(), llvmlite.__version__)), lambda: _compile(trace, machine))
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self.address = self._engine.get_function_address("traced")


def _compile(trace: Callable[..., None], machine: Any) -> bytes:
    source = ir.Module()
    source.triple, source.data_layout = machine.triple, str(machine.target_data)
    function = Function(source, "traced", len(inspect.signature(trace).parameters) - 1)
    trace(function, *function.arguments)
    module, passes = llvm.parse_assembly(str(source)), llvm.create_new_module_pass_manager()
    passes.add_sroa_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.PipelineTuningOptions()))
    return machine.emit_object(module)


def _cached(key: str, make: Callable[[], bytes]) -> bytes:
    """Code from the disk if it is there and sound, which the checksum of zlib tells."""
    if (folder := cache_folder()) is None:
        return make()
    path = Path(folder, hashlib.sha256(key.encode()).hexdigest()[:32])
    with suppress(OSError, zlib.error):
        return zlib.decompress(path.read_bytes())
    code = make()
    with suppress(OSError):
        path.write_bytes(zlib.compress(code))
    return code


def _target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = _cpu()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu=name, features=features, opt=2, jit=True)


@cache
def _cpu() -> tuple[str, str]:
    """The CPU that numba compiles for, which NUMBA_CPU_NAME and NUMBA_CPU_FEATURES can set."""
    name, features = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    if features is None:
        features = numba.core.codegen.get_host_cpu_features()
    return name or llvm.get_host_cpu_name(), features


def permutes(size: int, bits: int) -> int:
    """How many register permutes a `lookup` takes; 0 where it must gather from memory."""
    count = -(-size * bits // (2 * VECTOR_BITS))
    return count if "+avx512bw" in _cpu()[1].split(",") and count <= _MAX_PERMUTES else 0


def lookup(table: Memory, size: int, indices: Value) -> Value:
    """`table[indices]`. The table must be padded to a multiple of two vectors."""
    if not indices.lanes:
        return table[indices]
    if not (count := permutes(size, table.bits)):
        return table.gather(indices)
    lanes, kind = indices.lanes, {16: "hi", 32: "d", 64: "q"}[table.bits]
    if size <= lanes:
        name = {16: "hi", 32: "si", 64: "di"}[table.bits]
        return table.load(0, lanes).intrinsic(f"llvm.x86.avx512.permvar.{name}.512", indices)
    for first in range(0, count * 2 * lanes, 2 * lanes):
        low, high = table.load(first, lanes), table.load(first + lanes, lanes)
        part = low.intrinsic(f"llvm.x86.avx512.vpermi2var.{kind}.512", indices, high)
        values: Value = where(indices >= first, part, values) if first else part  # noqa: F821
    return values


@intrinsic
def call(_: Any, address: Any, arguments: Any) -> Any:
    """In a kernel: calls a `Library`'s function with a tuple of integers and addresses."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = [
            context.cast(builder, builder.extract_value(values[1], index), kind, numba.int64)
            for index, kind in enumerate(arguments)
        ]
        function_type = ir.FunctionType(WORD, [WORD] * len(words))
        return builder.call(builder.inttoptr(values[0], function_type.as_pointer()), words)

    return numba.int64(numba.int64, arguments), generate
