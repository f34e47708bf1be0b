"""Our decorators: numba, cached on disk, free of the GIL and of reference counting.

A kernel never allocates. Python makes its arrays once and passes them in named tuples.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core import cgutils
from numba.extending import intrinsic

from bhfsp.instances._ticks import Array

F = TypeVar("F", bound=Callable[..., Any])


def entry(function: F) -> F:
    """A kernel that Python may call too. Unpacking its arguments takes long to compile."""
    return _compiled(function)


def kernel(function: F) -> F:
    """A function that only other kernels may call."""
    return _compiled(function, no_cpython_wrapper=True)


def inline(function: F) -> F:
    """A kernel so small that passing its arguments would cost more than its work."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def _compiled(function: F, **options: bool) -> F:
    folder = cache_folder()
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        dispatcher = numba.njit(
            cache=folder is not None,
            nogil=True,
            error_model="numpy",
            no_cfunc_wrapper=True,
            _nrt=False,
            **options,
        )(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    if template := getattr(dispatcher, "get_call_template", None):
        # Left alone, numba compiles a callee anew for each constant that it is called with.
        dispatcher.get_call_template = lambda arguments, keywords: template(
            tuple(map(numba.types.unliteral, arguments)), keywords
        )
    return dispatcher


@cache
def cache_folder() -> str | None:
    """A folder named after all kernel sources, as numba misses a change in a callee's file."""
    digest = hashlib.sha256()
    for package in "_jit", "heuristics", "proof":
        for source in sorted(Path(str(files(f"bhfsp.{package}"))).rglob("*.py")):
            digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("bhfsp")
    path = Path(root, f"kernels-{digest.hexdigest()[:16]}")
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        return None
    return str(path)


@intrinsic
def peek(_: Any, array: Any, index: Any) -> Any:
    """Reads an element that another thread may write, so that the read is never hoisted."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return builder.load_atomic(cgutils.gep(builder, data, arguments[1]), "monotonic", 8)

    return numba.int64(array, numba.intp), generate


@inline
def copy(target: Array, source: Array) -> None:
    """`target[:] = source`, which in numba would allocate."""
    for index in range(len(source)):
        target[index] = source[index]


@intrinsic
def swap_atomically(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Sets an element and gives its old value, in one step that orders all other accesses."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        element = cgutils.gep(builder, data, arguments[1])
        return builder.atomic_rmw("xchg", element, arguments[2], "acq_rel")

    return numba.int64(array, numba.intp, numba.int64), generate
