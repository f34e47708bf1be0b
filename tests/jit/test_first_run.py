"""Solves whose code is not in the cache, or cannot be put there."""

import errno
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import llvmlite.binding as llvm
import pytest

import bhfsp
from bhfsp.jit import kernels, machine_code, target, tracing
from bhfsp.methods import METHODS
from bhfsp.solving.budget import Budget

INSTANCE = bhfsp.read("example:4x3")


@pytest.fixture
def forget(monkeypatch):
    """Gives a function that makes this process forget the code that it has loaded."""

    def forget():
        monkeypatch.setattr(tracing, "_loaded", {})
        for name, module in list(sys.modules.items()):
            for value in vars(module).values() if name.startswith("bhfsp.") else ():
                if isinstance(value, kernels.Kernel):
                    monkeypatch.setattr(value, "_loaded", {})

    return forget


@pytest.fixture
def empty_cache(forget, monkeypatch, tmp_path):
    forget()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    return tmp_path


def decoded():
    return bhfsp.decode(INSTANCE, [1, 2, 3, 4]).makespan


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_only_the_first_run_compiles_and_says_so(empty_cache, forget, caplog):
    assert decoded() == 12
    assert "Compiling the choice of machines" in caplog.text
    forget()
    caplog.clear()
    assert (decoded(), caplog.text) == (12, "")


@pytest.mark.parametrize(
    "spoil", [lambda _: b"", lambda code: code[:-9], lambda code: code[:99] + b"?" + code[100:]]
)
def test_a_spoilt_file_is_made_anew(empty_cache, forget, spoil):
    decoded()
    spoilt = {path: spoil(code) for path, code in files_in(empty_cache).items()}
    for path, code in spoilt.items():
        path.write_bytes(code)
    forget()
    assert decoded() == 12
    assert spoilt
    assert all(path.read_bytes() != code for path, code in spoilt.items())


def test_a_full_disk_leaves_nothing_behind(empty_cache, monkeypatch):
    def write_half(path, data):
        with path.open("wb") as file:
            file.write(data[: len(data) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert (decoded(), files_in(empty_cache)) == (12, {})


def test_a_file_in_the_place_of_the_cache(empty_cache, monkeypatch):
    (empty_cache / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(empty_cache / "file"))
    assert decoded() == 12


@pytest.mark.long
def test_cold_processes_fill_the_cache_at_once(tmp_path):
    command = [sys.executable, "-m", "bhfsp", "solve", "example:4x3", "--method", "vig"]
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    workers = [subprocess.Popen(command, env=cold, stdout=subprocess.DEVNULL) for _ in range(3)]
    assert [worker.wait() for worker in workers] == [0, 0, 0]
    warm = subprocess.run(command, env=cold, capture_output=True)
    assert (warm.returncode, warm.stderr) == (0, b"")


@pytest.mark.long
def test_another_process_compiles_ahead(empty_cache, monkeypatch):
    from bhfsp.jit import frontend
    from bhfsp.jit.rng import new_rng, shuffle

    monkeypatch.delattr(frontend, "entry_module")
    shuffle.compile_ahead(rng := new_rng(1), items := INSTANCE.ticks.ravel().copy())
    shuffle.bind(rng, items)()
    assert items.tolist() != INSTANCE.ticks.ravel().tolist()


@pytest.mark.parametrize("method", [name for name in METHODS if name != "milp"])
@pytest.mark.parametrize("patience", [0, 12])
def test_ctrl_c_while_compiling_gives_a_schedule(empty_cache, monkeypatch, method, patience):
    calls, checkpoint = iter(range(patience)), Budget.checkpoint

    def pressed_after_a_while(budget):
        budget.interrupted |= next(calls, None) is None
        checkpoint(budget)

    monkeypatch.setattr(Budget, "checkpoint", pressed_after_a_while)
    instance = bhfsp.read("paper:14")
    result = bhfsp.solve(instance, method, threads=1)
    assert result.interrupted
    assert bhfsp.verify(instance, result, milp=False).feasible


@pytest.mark.long
@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads the assembly of x86")
def test_windows_is_given_all_that_compiled_code_calls(empty_cache, monkeypatch):
    target.target_machine()
    triple, called = "x86_64-pc-windows-msvc-elf", set()
    windows = llvm.Target.from_triple(triple).create_target_machine(*target.cpu(), reloc="static")

    def also_for_windows(module, optimise, checkpoint):
        code = machine_code.object_file(module, optimise, checkpoint)
        assembly = windows.emit_assembly(module.clone())
        targets = re.findall(r"^\s+(?:callq|jmp|movabsq)\s+\$?([A-Za-z_]\w*)", assembly, re.M)
        called.update(name for name in targets if f"\n{name}:" not in assembly)
        return code

    for module in kernels, tracing:
        monkeypatch.setattr(module, "object_file", also_for_windows)
    for method in "auto", "vig":
        bhfsp.solve(bhfsp.read("paper:14"), method, iterations=300, threads=1)
    assert {"exp", "log"} <= called <= set(machine_code.IMPORTS)
