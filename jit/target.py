"""What we compile for: the CPU, and whether every access to an array is checked."""

import os
from functools import cache
from typing import Any

import llvmlite.binding as llvm

# In the checked mode, an access outside an array is an IndexError on every CPU.
CHECKED = os.environ.get("BHFSP_CHECKED", "") not in ("", "0")

# A vector has as many lanes on every CPU, so that results are the same. LLVM splits it to fit.
VECTOR_BITS = 512


@cache
def cpu() -> tuple[str, str]:
    """This CPU's name and features, or those that numba's two variables ask for."""
    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        try:
            features = "" if name else llvm.get_host_cpu_features().flatten()
        except RuntimeError:  # on some systems LLVM knows only the name, which implies them
            features = ""
    return name or llvm.get_host_cpu_name(), features


@cache
def has(feature: str) -> bool:
    if feature == "neon":  # every 64-bit ARM CPU has it, but not every system says so
        return llvm.get_process_triple().startswith(("aarch64", "arm64"))
    return f"+{feature}" in cpu()[1].split(",")


def register_bits() -> int:
    """For code that gives the same results with any number of lanes."""
    return 512 if has("avx512bw") else 256


def description() -> str:
    """All that machine code depends on, other than its source."""
    return repr((llvm.get_process_triple(), cpu(), CHECKED, llvm.llvm_version_info))


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    name, features = cpu()
    relocation = "static" if target.name.startswith("x86") else "default"  # as in numba
    return target.create_target_machine(name, features, opt=2, reloc=relocation, jit=True)
