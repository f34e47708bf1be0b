import ast
from pathlib import Path

import pytest

import bhfsp

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "instances": set(),
    "jit": {"instances"},
    "heuristics": {"instances", "jit"},
    "milp": {"instances"},
    "proof": {"instances", "jit"},
    "validation": {"instances", "milp"},
}


def imported_folders(source):
    for node in ast.walk(ast.parse(source.read_text())):
        modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{source} has a relative import"
            modules = [node.module]
        for package, *rest in (module.split(".") for module in modules):
            if package == "bhfsp":
                folder = rest[0].replace("_jit", "jit") if rest else ""
                yield folder if folder in MAY_IMPORT else "workbench"


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_what_it_may(folder):
    imported = {
        other for source in (ROOT / folder).rglob("*.py") for other in imported_folders(source)
    }
    assert folder in imported
    assert imported <= MAY_IMPORT[folder] | {folder}


@pytest.mark.parametrize("name", [*bhfsp.__all__, "milp.build_model"])
def test_each_public_name_exists_and_is_documented(name):
    assert getattr(bhfsp, name.partition(".")[0])
    assert f"`{name}" in (ROOT / "docs/python.md").read_text()
