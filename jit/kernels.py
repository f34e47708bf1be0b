"""Kernels: Python functions that are compiled by numba, cached on disk, and run without the GIL.

A kernel has no default arguments, and never allocates: Python makes its arrays once and passes them
in named tuples. numba is imported only to compile, so a run with a warm cache does without it.
"""

import ctypes
import struct
from collections.abc import Callable
from functools import cached_property, update_wrapper
from itertools import takewhile
from numbers import Real
from typing import Any, TypeVar, cast

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit import ahead, cache
from bhfsp.jit.arguments import flatten
from bhfsp.jit.machine_code import COMPILER_LOCK, Checkpoint, MachineCode, object_file

F = TypeVar("F", bound=Callable[..., Any])

_PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p)


class Kernel:
    """Other kernels just call it. Python calls it through `bind`, or directly to interpret it."""

    def __init__(self, function: Callable[..., Any], inline: bool, title: str = "") -> None:
        self.function, self.inline, self.title = function, inline, title or function.__name__
        self.name = f"{function.__module__}:{function.__name__}"
        self._loaded: dict[Any, tuple[MachineCode, Any]] = {}
        update_wrapper(self, function, updated=())

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.function(*arguments, **keywords)

    @cached_property
    def _numba_type_(self) -> Any:
        from bhfsp.jit.frontend import kernel_type

        return kernel_type(self.function, self.inline)

    def bind(
        self,
        *arguments: Any,
        announce: Callable[[str], None] = lambda _: None,
        checkpoint: Checkpoint = lambda: None,
    ) -> "Call":
        """The compiled call with these arguments. `announce` is told if it has to be compiled."""
        words: list[int] = []
        kinds = flatten(arguments, words)
        if kinds not in self._loaded:
            code = MachineCode(self.object_file(kinds, announce, checkpoint))
            self._loaded.setdefault(kinds, (code, _PROTOTYPE(code.address)))
        return Call(self, self._loaded[kinds][1], arguments, words)

    def compile_ahead(self, *arguments: Any) -> None:
        """Lets another core compile the kernel for such arguments, which will be wanted soon."""
        if not self.is_compiled(*arguments):
            ahead.begin(self.name, flatten(arguments, []))

    def is_compiled(self, *arguments: Any) -> bool:
        kinds = flatten(arguments, [])
        return kinds in self._loaded or cache.load(f"{self.name}{kinds}") is not None

    def object_file(
        self,
        kinds: Any,
        announce: Callable[[str], None] = lambda _: None,
        checkpoint: Checkpoint = lambda: None,
    ) -> bytes:
        key = f"{self.name}{kinds}"
        if (code := cache.load(key)) is not None:
            return code
        checkpoint()
        announce(self.title)
        ahead.wait_for(self.name, kinds, checkpoint)
        with COMPILER_LOCK:
            if (code := cache.load(key)) is None:
                from bhfsp.jit.frontend import entry_module

                module = entry_module(self.function, self.inline, kinds, checkpoint)
                cache.save(key, code := object_file(module, True, checkpoint))
        return code


class Call:
    """A compiled kernel with its arguments, for one thread at a time. It gives a whole number."""

    def __init__(self, kernel: Kernel, native: Any, arguments: Any, words: list[int]) -> None:
        self._name, self._native, self._arguments = kernel.function.__name__, native, arguments
        # For `call_bound`: the code's address, room for its result, and the arguments' words.
        self.handle = np.array([ctypes.cast(native, ctypes.c_void_p).value, 0, *words], np.int64)
        self._result = (ctypes.c_int64 * 1).from_buffer(self.handle.data, 8)
        self._words = (ctypes.c_int64 * len(words)).from_buffer(self.handle.data, 16)
        numbers = takewhile(lambda value: isinstance(value, Real), reversed(arguments))
        self._codes = "".join("d" if isinstance(value, float) else "q" for value in numbers)[::-1]

    def __call__(self, *numbers: float) -> int:
        """Any numbers take the place of the last arguments that were bound."""
        if count := len(numbers):
            struct.pack_into(self._codes[-count:], self._words, -8 * count, *numbers)
        if self._native(self._words, self._result):
            raise IndexError(f"the kernel {self._name} went outside an array")
        return self._result[0]


class Primitive:
    """An operation for kernels that is written in LLVM's terms, as a numba intrinsic is."""

    def __init__(self, definition: Callable[..., Any]) -> None:
        self.definition = definition
        update_wrapper(self, definition, updated=())

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError(f"{self.definition.__name__} works only in compiled code")

    @cached_property
    def _numba_type_(self) -> Any:
        from bhfsp.jit.frontend import intrinsic_type

        return intrinsic_type(self.definition)


def entry(title: str) -> Callable[[F], F]:
    """A kernel that Python calls. A user who waits for it to compile is told the title."""
    return lambda function: cast(Any, Kernel(function, inline=False, title=title))


def kernel(function: F) -> F:
    """A function for other kernels to call."""
    return cast(F, Kernel(function, inline=False))


def inline(function: F) -> F:
    """A kernel so small that passing its arguments would cost more than its work."""
    return cast(F, Kernel(function, inline=True))


@inline
def copy(target: Array, source: Array) -> None:
    """`target[:] = source`, which in numba would allocate."""
    for index in range(len(source)):
        target[index] = source[index]
