"""Sets up .venv where needed, and runs a target: python make.py TARGET [ARGUMENT ...]

It needs only the standard library, and no shell. Arguments go to the target's program.
"""

import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
WINDOWS = os.name == "nt"

# With these in the environment, the kernels compile as for a CPU that has no AVX-512.
AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx,+avx2,+bmi,+bmi2,+cmov,+cx16,+f16c,+fma,+lzcnt,+movbe,+popcnt,"
    "+sse,+sse2,+sse3,+sse4.1,+sse4.2,+ssse3,+xsave,+64bit",
}


def table3(*arguments: str) -> None:
    """Regenerates the paper's Table 3."""
    install()
    run(program("bhfsp"), "table3", *arguments, folder=Path.cwd())


def test(*arguments: str) -> None:
    """Runs the quick tests."""
    dev()
    pytest("-m", "not (long or compiles)", *arguments)


def check(*arguments: str) -> None:
    """Runs the long tests, and then the kernels' tests with every index checked."""
    dev()
    pytest("-m", "long or compiles", *arguments)
    kernels = "-m", "not long", "tests/jit", "tests/heuristics", "tests/proof", *arguments
    pytest(*kernels, BHFSP_CHECKED="1")
    if platform.machine().lower() in ("x86_64", "amd64"):
        pytest(*kernels, BHFSP_CHECKED="1", **AVX2)


def lint(*arguments: str) -> None:
    """Runs ruff and mypy."""
    dev()
    run(program("ruff"), "check", *(arguments or ["."]))
    run(program("ruff"), "format", "--check", *(arguments or ["."]))
    run(program("mypy"), "-p", "bhfsp")


def install(*arguments: str) -> None:
    """Installs bhfsp into .venv."""
    set_up(".", ["installed"], arguments)


def dev(*arguments: str) -> None:
    """Installs bhfsp and the developers' tools into .venv."""
    set_up(".[dev]", ["installed", "installed-dev"], arguments)


def clean(*arguments: str) -> None:
    """Removes .venv and what was built."""
    if arguments:
        fail("clean takes no arguments")
    for folder in (VENV, ROOT / "build", *ROOT.glob("*.egg-info")):
        if folder.exists():
            shutil.rmtree(folder)


TARGETS = {target.__name__: target for target in (table3, test, check, lint, install, dev, clean)}


def set_up(requirement: str, stamps: list[str], pip_options: tuple[str, ...]) -> None:
    """A strict editable install is the only kind that mypy and editors can see through.

    It links file by file, so it is redone unless the stamps hold the sources' fingerprint.
    """
    current, paths = fingerprint(), [VENV / stamp for stamp in stamps]
    if not pip_options and all(p.exists() and p.read_bytes() == current for p in paths):
        return
    if not program("pip").exists():
        if sys.version_info < (3, 11):  # noqa: UP036
            fail(f"bhfsp needs Python 3.11 or later, and this is {platform.python_version()}")
        run(sys.executable, "-m", "venv", VENV)
    print("Installing into .venv ...", file=sys.stderr, flush=True)
    run(
        *(program("python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"),
        *("--config-settings", "editable_mode=strict", "--editable", requirement, *pip_options),
    )
    for path in paths:
        path.write_bytes(current)


def fingerprint() -> bytes:
    """Changes with pyproject.toml, and with the list of the packages' files."""
    sources = sorted(
        path
        for package in ROOT.glob("*/__init__.py")
        for path in package.parent.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    )
    # Windows gets hard links, which go stale when git or an editor replaces a file.
    listing = [(str(path), WINDOWS and path.stat().st_ino) for path in sources]
    return hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + repr(listing).encode()).digest()


def program(name: str) -> Path:
    return VENV / "Scripts" / f"{name}.exe" if WINDOWS else VENV / "bin" / name


def pytest(*arguments: str, **variables: str) -> None:
    run(program("pytest"), "--numprocesses", "2", *arguments, **variables)


def run(*command: object, folder: Path = ROOT, **variables: str) -> None:
    """Runs a program, and ends with its exit code if it fails."""
    status = subprocess.call(list(map(str, command)), cwd=folder, env={**os.environ, **variables})
    if status:
        sys.exit(status if status > 0 else 128 - status)


def fail(message: str) -> None:
    print(f"make.py: {message}", file=sys.stderr)
    sys.exit(2)


def main(name: str = "", *arguments: str) -> None:
    targets = "".join(f"\n  {key:<9}{target.__doc__}" for key, target in TARGETS.items())
    if name in ("-h", "--help"):
        print(f"{__doc__}{targets}")
    elif name in TARGETS:
        TARGETS[name](*arguments)
    else:
        fail(f"name one of these targets:{targets}")


if __name__ == "__main__":
    signal.signal(signal.SIGINT, lambda *_: None)  # the running program answers Ctrl-C
    main(*sys.argv[1:])
