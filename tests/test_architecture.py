"""The rules of docs/architecture.md, held against the source."""

import ast
import re
import subprocess
import sys
from operator import attrgetter
from pathlib import Path

import pytest

import bhfsp

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "instances": "",
    "records": "instances",
    "solving": "instances",
    "jit": "instances solving",
    "heuristics": "instances solving jit",
    "proof": "instances solving jit",
    "milp": "instances solving",
    "validation": "instances solving milp",
    "files": "instances solving validation",
}
SOURCES = [path for top in (*MAY_IMPORT, "workbench") for path in (ROOT / top).rglob("*.py")]
each_source = pytest.mark.parametrize("source", SOURCES, ids=lambda p: str(p.relative_to(ROOT)))


def imports(source):
    """What it imports of ours: a file or a folder's `__init__.py`, and a name or None."""
    for node in ast.walk(ast.parse(source.read_text("utf-8"))):
        found = [(alias.name, None) for alias in node.names] if isinstance(node, ast.Import) else []
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{source} has a relative import"
            found = [(node.module, alias.name) for alias in node.names]
        for module, name in found:
            package, *parts = module.split(".")
            if package == "bhfsp":
                path = ROOT.joinpath(*["workbench"] * (not MAY_IMPORT.keys() & parts[:1]), *parts)
                if name and not exported(path, name) and (path / f"{name}.py").exists():
                    path = path / name
                yield path / "__init__.py" if path.is_dir() else path.with_suffix(".py"), name


def exported(folder, name):
    door = folder / "__init__.py"
    return door.exists() and f'"{name}"' in door.read_text("utf-8")


@each_source
def test_it_imports_only_from_the_layers_below(source):
    top = source.relative_to(ROOT).parts[0]
    used = {target.relative_to(ROOT).parts[0] for target, _ in imports(source)}
    assert top == "workbench" or used <= {top, *MAY_IMPORT[top].split()}


@each_source
def test_it_enters_other_folders_by_their_front_doors(source):
    """A file may use its own folder's files, and those of the folders around that."""
    for target, name in imports(source):
        assert not (name or "").startswith("_")
        if target.parent not in source.parents:
            assert target.name == "__init__.py", f"{target} is behind a front door"
            assert target.parent.parent in source.parents, f"{target} is behind a front door"
            assert name == "main" or exported(target.parent, name)


@each_source
def test_it_leaves_other_files_private_attributes_alone(source):
    text = source.read_text("utf-8")
    used = set(re.findall(r"\b(?:instance|problem|schedule|result|task|budget)\.(_[a-z]\w*)", text))
    assert {name for name in used if f"def {name}(" not in text} == set()


def test_folders_are_small_and_no_file_name_begins_with_an_underscore():
    assert [path for path in SOURCES if re.match("_[^_]", path.name)] == []
    assert max(len(list(path.parent.glob("*.py"))) for path in SOURCES) <= 15


def test_help_does_not_wait_for_numpy():
    command = sys.executable, "-X", "importtime", "-m", "bhfsp", "solve", "--help"
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "bhfsp.cli" in imported
    assert "numpy" not in imported


@pytest.mark.parametrize("name", [*bhfsp.__all__, "milp.build_model"])
def test_each_public_name_exists_and_is_documented(name):
    assert callable(attrgetter(name)(bhfsp))
    assert f"`{name}" in (ROOT / "docs/python.md").read_text("utf-8")
