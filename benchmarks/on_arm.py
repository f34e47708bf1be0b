"""A few solves on emulated 64-bit ARM, which must give the same results as here.

It needs Debian on x86-64 with qemu-user, and fetches Python and the wheels for ARM into FOLDER.
"""

import argparse
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from common import show
from elsewhere import Elsewhere

import bhfsp

PACKAGES = """python3.11-minimal libpython3.11-minimal libpython3.11-stdlib libc6 libgcc-s1
libstdc++6 zlib1g libexpat1 libffi8 libssl3 libbz2-1.0 liblzma5 libuuid1 libsqlite3-0"""
WHEELS = "numpy", "numba", "llvmlite", "platformdirs", "psutil", "tabulate"


def line(jobs, stages, machines, **more):
    return {"jobs": jobs, "stages": stages, "machines": machines, **more}


SOLVES = [
    ("paper:43", "vig", 20),
    (line(300, 3, 2), "vig", 2),
    (line(50, 4, 2, max_time=9999), "auto", 300),
    (line(20, 3, 2, max_time=10**11), "search", 200),
    (line(100, 5, 3), "search", 100),
    (line(40, 5, 1), "search", 200),
    ("table3:8_3", "auto", 10**6),
    (line(5, 4, 1, min_time=0, max_time=1), "auto", 10**4),
    ("paper:22", "dpso", 10),
]


def set_up(folder):
    """apt gets a state of its own, so the system's is left alone and root is not needed."""
    state = folder / "apt"
    for needed in state / "lists/partial", state / "archives/partial":
        needed.mkdir(parents=True, exist_ok=True)
    (state / "status").touch()
    settings = {"Dir::State": state, "Dir::State::status": state / "status", "Dir::Cache": state}
    settings |= {"APT::Architecture": "arm64", "APT::Architectures": "arm64"}
    apt = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in settings.items())]
    subprocess.run([*apt, "update"], check=True)
    subprocess.run([*apt, "download", *PACKAGES.split()], cwd=state, check=True)
    for package in state.glob("*.deb"):
        subprocess.run(["dpkg", "-x", package, folder], check=True)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--target", folder / "site"]
    pip += ["--only-binary=:all:", "--python-version=3.11"]
    pip += [f"--platform=manylinux_2_{minor}_aarch64" for minor in (17, 27, 28)]
    subprocess.run([*pip, *(f"{wheel}=={version(wheel)}" for wheel in WHEELS)], check=True)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path)
folder = parser.parse_args().folder.resolve()
if not (folder / "site").exists():
    set_up(folder)
shutil.rmtree(folder / "site/bhfsp", ignore_errors=True)
shutil.copytree(Path(bhfsp.__file__).parent, folder / "site/bhfsp")

python = "qemu-aarch64", "-L", folder, folder / "usr/bin/python3.11"
here, arm = Elsewhere(), Elsewhere(python, PYTHONPATH=str(folder / "site"), BHFSP_CHECKED="1")
rows = []
for source, method, iterations in SOLVES:
    ours, theirs = (
        side.solve(source, method, iterations=iterations, threads=1)[0] for side in (here, arm)
    )
    rows.append([source, method, ours[0], theirs[0], ours == theirs])
show(["instance", "method", "makespan here", "on ARM", "same schedule and bound"], rows)
sys.exit(not all(row[-1] for row in rows))
