"""From LLVM modules to functions in memory. Kernels and traced code both come this way."""

import ctypes
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm

from bhfsp.jit.target import target_machine

ENTRY = "entry"  # the name of a module's one public function

COMPILER_LOCK = threading.RLock()  # LLVM's context is shared, and takes one thread at a time

# Called between the steps of a compilation. It may raise, to give the compilation up.
Checkpoint = Callable[[], None]

# What compiled code may call, and the library of Windows that has it. __chkstk probes the stack.
IMPORTS = {
    "__chkstk": "ntdll",
    **dict.fromkeys(("exp", "log", "memcpy", "memmove", "memset"), "ucrtbase"),
}


class MachineCode:
    """An object file, loaded. Its function's `address` is valid for as long as this lives."""

    def __init__(self, code: bytes) -> None:
        with COMPILER_LOCK:
            _supply_imports()
            self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
            self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            self._engine.finalize_object()
            self.address: int = self._engine.get_function_address(ENTRY)


def object_file(module: Any, optimise: bool, checkpoint: Checkpoint) -> bytes:
    """Traced code needs no optimiser, other than to move its variables into registers."""
    machine = target_machine()
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    builder = llvm.create_pass_builder(machine, llvm.PipelineTuningOptions(speed_level=3))
    first = llvm.create_new_module_pass_manager()
    first.add_sroa_pass()
    checkpoint()
    first.run(module, builder)
    if optimise:
        checkpoint()
        builder.getModulePassManager().run(module, builder)
    checkpoint()
    return machine.emit_object(module)


@cache
def _supply_imports() -> None:
    """Elsewhere, LLVM finds them among the process's own symbols."""
    if sys.platform == "win32":
        for name, library in IMPORTS.items():
            if function := getattr(ctypes.CDLL(library), name, None):
                llvm.add_symbol(name, ctypes.cast(function, ctypes.c_void_p).value)
