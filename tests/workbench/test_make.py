"""make.py, in a scratch project, with the programs that it would run only noted."""

import importlib.util
from pathlib import Path

import pytest


@pytest.fixture
def make(tmp_path, monkeypatch):
    for name in "pyproject.toml", "package/__init__.py", ".venv/bin/pip", ".venv/Scripts/pip.exe":
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "make.py").write_bytes((Path(__file__).parents[2] / "make.py").read_bytes())
    spec = importlib.util.spec_from_file_location("make", tmp_path / "make.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    module.calls = []
    monkeypatch.setattr("subprocess.call", lambda line, cwd, env: module.calls.append((line, env)))
    return module


def installs(make, target):
    make.calls.clear()
    make.main(target)
    return any("pip" in line for line, _ in make.calls)


def test_it_installs_again_only_when_it_must(make):
    targets = "table3", "install", "test", "dev", "table3"
    assert [installs(make, target) for target in targets] == [True, False, True, False, False]
    (make.ROOT / "package/new.py").touch()
    assert [installs(make, target) for target in targets] == [True, False, True, False, False]
    (make.ROOT / "package/new.py").write_text("edited = True")
    assert not installs(make, "dev")
    (make.ROOT / "pyproject.toml").write_text("# edited")
    assert installs(make, "dev")


def test_windows_has_its_own_folder_and_links(make):
    make.WINDOWS = True
    make.main("table3", "--paper")
    assert make.calls[-1][0] == [str(make.VENV / "Scripts/bhfsp.exe"), "table3", "--paper"]
    (make.ROOT / "saved").touch()
    (make.ROOT / "saved").replace(make.ROOT / "package/__init__.py")
    assert installs(make, "install")


@pytest.mark.parametrize(("machine", "rounds"), [("x86_64", 3), ("AMD64", 3), ("arm64", 2)])
def test_check_runs_as_avx2_only_on_x86(make, monkeypatch, machine, rounds):
    monkeypatch.setattr("platform.machine", lambda: machine)
    monkeypatch.setattr("os.environ", {})
    make.main("check")
    checked = {"BHFSP_CHECKED": "1"}
    expected = [("long or compiles", {}), ("not long", checked), ("not long", checked | make.AVX2)]
    assert [(line[4], env) for line, env in make.calls[1:]] == expected[:rounds]


@pytest.mark.parametrize(("returned", "status"), [(3, 3), (-11, 139)])
def test_a_failure_keeps_its_exit_code(make, monkeypatch, returned, status):
    monkeypatch.setattr("subprocess.call", lambda *_, **__: returned)
    with pytest.raises(SystemExit, match=f"^{status}$"):
        make.main("test")
    assert not list(make.VENV.glob("installed*"))
