"""What kernels cannot say in Python: atomic accesses, and calls of code by its address."""

from typing import Any

from llvmlite import ir

from bhfsp.jit.kernels import Primitive
from bhfsp.jit.target import CHECKED
from bhfsp.jit.tracing import OUT_OF_BOUNDS, WORD


@Primitive
def peek(_: Any, array: Any, index: Any) -> Any:
    """`array[index]`, which another thread may write, so that the read is never hoisted."""
    from numba import int64

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load_atomic(_element(context, builder, array, values), "monotonic", 8)

    return int64(array, int64), generate


@Primitive
def swap_atomically(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Sets an element and gives its old value, in one step that orders all other accesses."""
    from numba import int64

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        element = _element(context, builder, array, values)
        return builder.atomic_rmw("xchg", element, values[2], "acq_rel")

    return int64(array, int64, int64), generate


@Primitive
def call_bound(_: Any, handle: Any, number: Any) -> Any:
    """Makes a `Call` by its handle, with another last argument. So a kernel can use one that is
    chosen at run time."""
    from numba import int64

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        fields = context.make_array(handle)(context, builder, values[0])
        last = builder.sub(fields.nitems, WORD(1))
        code, result, words, end = (
            builder.gep(fields.data, [i]) for i in (*map(WORD, range(3)), last)
        )
        builder.store(values[1], end)
        pointer = ir.FunctionType(ir.IntType(32), [words.type] * 2).as_pointer()
        status = builder.call(builder.inttoptr(builder.load(code), pointer), [words, result])
        with builder.if_then(builder.icmp_signed("!=", status, status.type(0)), likely=False):
            context.call_conv.return_user_exc(builder, IndexError, ())
        return builder.load(result)

    return int64(handle, int64), generate


def _element(context: Any, builder: Any, array: Any, values: Any) -> Any:
    from numba.core import cgutils

    fields = context.make_array(array)(context, builder, values[0])
    return cgutils.get_item_pointer(
        context, builder, array, fields, [values[1]], boundscheck=CHECKED
    )


@Primitive
def call(_: Any, address: Any, arguments: Any) -> Any:
    """Calls traced code with a tuple of whole numbers and contiguous arrays.

    In the checked mode, an array's end follows its address.
    """
    from numba import int64, types

    if any(isinstance(kind, types.Array) and kind.layout != "C" for kind in arguments):
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = []
        for index, kind in enumerate(arguments):
            value = builder.extract_value(values[1], index)
            if not isinstance(kind, types.Array):
                words.append(context.cast(builder, value, kind, int64))
                continue
            array = context.make_array(kind)(context, builder, value)
            words.append(builder.ptrtoint(array.data, WORD))
            if CHECKED:
                words.append(builder.add(words[-1], builder.mul(array.nitems, array.itemsize)))
        pointer = ir.FunctionType(WORD, [WORD] * len(words)).as_pointer()
        result = builder.call(builder.inttoptr(values[0], pointer), words)
        if CHECKED:
            with builder.if_then(builder.icmp_signed("==", result, WORD(OUT_OF_BOUNDS))):
                context.call_conv.return_user_exc(builder, IndexError, ())
        return result

    return int64(int64, arguments), generate
