"""Names with characters that XML forbids, or that look like what a table's writer adds."""

import os
import sys
from pathlib import Path

import openpyxl
import pytest

import bhfsp

NAMES = ["a\uffffb", "\ufffe", "_xFFFF_", "_x0041_", "_x005F_x0041_", "_x005F\uffff", "'=1"]


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_they_survive_a_table(tmp_path, suffix):
    size, path = len(NAMES), tmp_path / f"line.{suffix}"
    line = bhfsp.Instance([[1] * size] * size, [1] * size, job_names=NAMES, stage_names=NAMES)
    bhfsp.write(line, path)
    assert bhfsp.read(path) == line


def test_they_survive_a_work_list(tmp_path):
    line = bhfsp.Instance([[1]] * len(NAMES), [1], job_names=NAMES, name="a\x01\udce9")
    bhfsp.write(bhfsp.solve(line, "neh"), tmp_path / "plan.xlsx")
    report = bhfsp.verify(line, tmp_path / "plan.xlsx")
    assert (report.feasible, report.notes) == (True, ())
    summary = dict(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values)
    assert summary["instance"] == "a_x0001__xDCE9_"


@pytest.mark.parametrize("character", ["\0", "\x0b", "\x1f", "\ud800", "\udfff"])
def test_the_other_forbidden_characters_are_refused_in_a_name(character):
    with pytest.raises(bhfsp.InputError, match="control character"):
        bhfsp.Instance([[1]], [1], job_names=[character])


def test_svg_refuses_what_it_cannot_hold(tmp_path):
    line = bhfsp.Instance([[1]], [1], job_names=["a\uffff"])
    with pytest.raises(bhfsp.InputError, match=r"U\+FFFF"):
        bhfsp.gantt(line, [1], tmp_path / "chart.svg")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a file's name is always Unicode")
def test_a_files_name_need_not_be_unicode(cli):
    name = os.fsdecode(b"caf\xe9.txt")
    bhfsp.write(bhfsp.read("example:4x3"), name)
    assert cli("solve --method neh -o r.json --gantt r.svg", name).status == 0
    assert "caf" in Path("r.json").read_text("utf-8")
