"""Runs each page's examples in order, in a scratch folder.

A `pycon` block is a doctest. A `console` block is commands with their output, where `...` stands
for anything. A block with `title=NAME` is a file. Blocks marked `sh` install or run for long.
"""

import doctest
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
QUICK = {"README.md", "python.md", "results.md"}


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.long] * (page.name not in QUICK)) for page in PAGES],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for kind, title, body in re.findall(
        r"(?ms)^```(\w*)(?: title=(\S+))?\n(.*?)^```", page.read_text("utf-8")
    ):
        if title:
            Path(title).write_text(body, "utf-8")
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif kind == "console":
            for example in re.split(r"(?m)^\$ ", body)[1:]:
                command, _, expected = example.partition("\n")
                ran = subprocess.run(command, shell=True, capture_output=True, encoding="utf-8")
                assert ran.returncode == expected.startswith("infeasible"), ran.stderr
                assert doctest.OutputChecker().check_output(expected or "...", ran.stdout, FLAGS), (
                    ran.stdout
                )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_each_benchmark_on_the_page_can_be_rerun():
    benchmarks = runpy.run_path(str(ROOT / "benchmarks/rerun.py"))["BENCHMARKS"]
    page = (ROOT / "docs/benchmarks.md").read_text("utf-8")
    assert set(re.findall(r"\*\*`([\w-]+)`\*\*", page)) == set(benchmarks)
    scripts = {command.split()[0] for commands in benchmarks.values() for command in commands}
    assert [s for s in scripts - {"-m"} if not (ROOT / "benchmarks" / s).exists()] == []


def test_the_files_that_the_architecture_names_exist():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    paths = re.findall(r"\b\w+/[\w/]+\.py\b", page)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
