"""What kernels cannot say in Python: atomic accesses, and calls of code by its address."""

from collections.abc import Callable, Iterable
from functools import update_wrapper
from typing import Any

from llvmlite import ir

from bhfsp.jit.kernels import Primitive
from bhfsp.jit.target import CHECKED
from bhfsp.jit.tracing import OUT_OF_BOUNDS, WORD, Function, Memory, Value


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
    """Calls traced code with a tuple of whole numbers and contiguous arrays."""
    from numba import int64

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        members = (builder.extract_value(values[1], index) for index in range(len(arguments)))
        words = _words(context, builder, arguments, members)
        pointer = ir.FunctionType(WORD, [WORD] * len(words)).as_pointer()
        return _checked(context, builder, builder.call(builder.inttoptr(values[0], pointer), words))

    return (int64(int64, arguments), generate) if _are_contiguous(arguments) else None


def traced(trace: Callable[..., None]) -> Callable[..., int]:
    """Vector code that is part of a kernel. Each `Memory` has the width of its array's elements."""

    def definition(_: Any, *kinds: Any) -> Any:
        from numba import int64

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            widths = [kind.dtype.bitwidth if hasattr(kind, "dtype") else 0 for kind in kinds]
            name = builder.module.get_unique_name(trace.__name__)
            f = Function(builder.module, [Memory if bits else Value for bits in widths], name)
            f.ir.linkage = "internal"
            f.ir.attributes.add("alwaysinline")
            pairs = zip(f.arguments, widths, strict=True)
            trace(f, *(each.of(bits) if isinstance(each, Memory) else each for each, bits in pairs))
            words = _words(context, builder, kinds, values)
            return _checked(context, builder, builder.call(f.ir, words))

        return (int64(*kinds), generate) if _are_contiguous(kinds) else None

    return Primitive(update_wrapper(definition, trace))


def _are_contiguous(kinds: Iterable[Any]) -> bool:
    return all(getattr(kind, "layout", "C") == "C" for kind in kinds)


def _words(context: Any, builder: Any, kinds: Iterable[Any], values: Iterable[Any]) -> list[Any]:
    """In the checked mode, an array's end follows its address."""
    from numba import int64

    words = []
    for kind, value in zip(kinds, values, strict=True):
        if not hasattr(kind, "layout"):
            words.append(context.cast(builder, value, kind, int64))
            continue
        array = context.make_array(kind)(context, builder, value)
        words.append(builder.ptrtoint(array.data, WORD))
        if CHECKED:
            words.append(builder.add(words[-1], builder.mul(array.nitems, array.itemsize)))
    return words


def _checked(context: Any, builder: Any, result: Any) -> Any:
    if CHECKED:
        with builder.if_then(builder.icmp_signed("==", result, WORD(OUT_OF_BOUNDS))):
            context.call_conv.return_user_exc(builder, IndexError, ())
    return result
