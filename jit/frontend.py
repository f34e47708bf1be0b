"""numba as a front end: from a kernel and all that it calls to one LLVM module.

Left to itself, numba optimises and assembles each function, again with every caller, and wraps it
for Python. That is most of its time. Here it only infers types and emits plain LLVM. This is the
one file that knows its internals.
"""

import inspect
import itertools
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, compiler, event
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.target_extension import target_override
from numba.extending import intrinsic

from bhfsp.jit.arguments import ArrayKind, TupleKind
from bhfsp.jit.machine_code import ENTRY, Checkpoint
from bhfsp.jit.target import CHECKED

_WORD = ir.IntType(64)


def entry_module(
    function: Callable[..., Any], inline: bool, kinds: TupleKind, checkpoint: Checkpoint
) -> Any:
    """Its entry takes the arguments' words and a place for the result, and gives 0 if it ran."""
    with global_compiler_lock, event.install_listener("numba:run_pass", _Listener(checkpoint)):
        lowered = _lowered(function, inline, tuple(map(_numba_type, kinds.members)))
        module = llvm.parse_assembly(str(_wrapper(lowered)))
        for library in _libraries(lowered.library):
            checkpoint()
            module.link_in(library._get_module_for_linking(), preserve=True)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != ENTRY:
            value.linkage = "internal"
    return module


def kernel_type(function: Callable[..., Any], inline: bool) -> Any:
    """What numba takes a kernel for when another one names it."""
    parameters = inspect.signature(function)

    def definition(_: Any, *arguments: Any, **keywords: Any) -> Any:
        # With literal types, a kernel would be compiled anew for each constant that it is given.
        kinds = tuple(map(types.unliteral, parameters.bind(*arguments, **keywords).args))
        lowered = _lowered(function, inline, kinds)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            context.add_linking_libs([lowered.library])
            return context.call_internal(builder, lowered.fndesc, signature, values)

        return lowered.signature, generate

    context = inspect.Parameter("_context", inspect.Parameter.POSITIONAL_ONLY)
    definition.__name__ = function.__name__
    definition.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [context, *parameters.parameters.values()]
    )
    return intrinsic_type(definition)


def intrinsic_type(definition: Callable[..., Any]) -> Any:
    made, context = intrinsic(definition), cpu_target.typing_context
    context.refresh()
    return context.resolve_value_type(made)


class _PlainLibrary(JITCodeLibrary):
    """One function's LLVM as it was emitted, and the libraries that it calls."""

    def _optimize_functions(self, module: Any) -> None:
        pass

    def finalize(self) -> None:
        self._finalized = True


@cache
def _lowered(function: Callable[..., Any], inline: bool, arguments: tuple[Any, ...]) -> Any:
    flags, context = compiler.Flags(), cpu_target.target_context
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model = False, "numpy"
    flags.forceinline, flags.boundscheck = inline, CHECKED
    library = _PlainLibrary(context.codegen(), function.__qualname__)
    with target_override("cpu"):
        return compiler.compile_extra(
            cpu_target.typing_context, context, function, arguments, None, flags, {}, library
        )


def _libraries(library: Any) -> Iterator[Any]:
    """Callers first, since the linker takes only those functions that are wanted by then."""
    order, seen = [], set()

    def visit(caller: Any) -> None:
        if caller not in seen:
            seen.add(caller)
            for callee in caller._linking_libraries if isinstance(caller, _PlainLibrary) else ():
                visit(callee)
            order.append(caller)

    visit(library)
    return reversed(order)


def _numba_type(kind: Any) -> Any:
    if isinstance(kind, ArrayKind):
        return types.Array(numba.from_dtype(np.dtype(kind.dtype)), kind.dimensions, "C")
    if isinstance(kind, TupleKind):
        return types.BaseTuple.from_types(list(map(_numba_type, kind.members)), kind.type)
    return {int: types.int64, float: types.float64, bool: types.boolean, None: types.none}[kind]


def _wrapper(lowered: Any) -> Any:
    context, signature, module = lowered.target_context, lowered.signature, ir.Module()
    prototype = ir.FunctionType(ir.IntType(32), [_WORD.as_pointer()] * 2)
    function = ir.Function(module, prototype, ENTRY)
    builder, (first, result) = ir.IRBuilder(function.append_basic_block()), function.args
    words = (builder.load(builder.gep(first, [_WORD(index)])) for index in itertools.count())

    def unpack(kind: Any) -> Any:
        if isinstance(kind, types.BaseTuple):
            return context.make_tuple(builder, kind, [unpack(member) for member in kind])
        if isinstance(kind, types.Array):
            array = context.make_array(kind)(context, builder)
            data = builder.inttoptr(next(words), array.data.type)
            shape = [next(words) for _ in range(kind.ndim)]
            strides = [size := _WORD(np.dtype(kind.dtype.name).itemsize)]
            for length in shape[:0:-1]:
                strides.insert(0, builder.mul(strides[0], length))
            context.populate_array(
                array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
            )
            return array._getvalue()
        if kind == types.none:
            return context.get_dummy_value()
        if kind == types.float64:
            return builder.bitcast(next(words), ir.DoubleType())
        return builder.trunc(next(words), context.get_value_type(kind))

    arguments = [unpack(kind) for kind in signature.args]
    status, value = context.call_internal_no_propagate(
        builder, lowered.fndesc, signature, arguments
    )
    if signature.return_type != types.none:
        with cgutils.if_likely(builder, status.is_ok):
            builder.store(builder.zext(value, _WORD), result)
    builder.ret(builder.zext(status.is_error, ir.IntType(32)))
    return module


class _Listener(event.Listener):
    def __init__(self, checkpoint: Checkpoint) -> None:
        self.checkpoint = checkpoint

    def on_start(self, _: Any) -> None:
        self.checkpoint()

    def on_end(self, _: Any) -> None:
        pass
