"""The three kinds of workbook, their failed formulas, and those that are made to be too large."""

import re
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

import bhfsp
from bhfsp import InputError

ROWS = [["job", "切断", "Сварка", "due"], ["machines", 2, 1], ["Tür", 4.5, 3, 9], ["Lid", 1, 2, 7]]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(suffix, rows, stray=None):
    cells = [(r, c + 1, cell) for r, row in enumerate(rows, 2) for c, cell in enumerate(row)]
    cells += [(*stray, 1)] if stray else []
    path = Path(f"book.{suffix}")
    if suffix == "ods":
        book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Line")
        book.spreadsheet.addElement(sheet)
        for row in rows:
            sheet.addElement(own := table.TableRow())
            for cell in row:
                kind = (
                    {"valuetype": "string"}
                    if isinstance(cell, str)
                    else {"valuetype": "float", "value": cell}
                )
                own.addElement(element := table.TableCell(**kind))
                element.addElement(text.P(text=str(cell)))
        book.save(path)
    else:
        book = xlwt.Workbook() if suffix == "xls" else xlsxwriter.Workbook(path)
        sheet = book.add_sheet("Line") if suffix == "xls" else book.add_worksheet("Line")
        for cell in cells:
            sheet.write(*cell)
        book.save(path) if suffix == "xls" else book.close()
    return path


def rewrite(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, change(content) if name == part else content)
    return path


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_kind_opens(suffix):
    line = bhfsp.read(save(suffix, ROWS))
    assert (line.times.tolist(), line.machines, line.due) == ([[4.5, 3], [1, 2]], (2, 1), (9, 7))
    assert (line.stage_names, line.job_names) == (("切断", "Сварка"), ("Tür", "Lid"))


@pytest.mark.parametrize("suffix", ["xlsx", "xls"])
def test_a_cell_is_named_where_it_stands(suffix):
    with pytest.raises(InputError, match=r"cell D6 .* 'x' is not a number"):
        bhfsp.read(save(suffix, [*ROWS[:3], ["Lid", 1, "x", 7]]))


def test_a_failed_formula_is_no_empty_cell():
    for cell, words in ("#N/A", "'#N/A' is not a number"), ("=1+1", "no saved value"):
        book = openpyxl.Workbook()
        for row in [*ROWS[:3], ["Lid", 1, 2, cell]]:
            book.active.append(row)
        book.save("book.xlsx")
        with pytest.raises(InputError, match=words):
            bhfsp.read("book.xlsx")
    with pytest.raises(InputError, match="no saved value"):
        bhfsp.read(save("xlsx", [*ROWS[:3], ["Lid", 1, "=1+1", 7]]))
    failed = b'table:formula="of:=1/0" office:value-type="string" office:string-value=""'
    path = rewrite(
        save("ods", ROWS),
        "content.xml",
        lambda xml: re.sub(rb'office:value-type="float" office:value="7"', failed, xml).replace(
            b">7<", b">#DIV/0!<"
        ),
    )
    with pytest.raises(InputError, match="'#DIV/0!' is not a number"):
        bhfsp.read(path)


def test_a_merged_cell_counts_for_each_of_its_jobs():
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active.merge_cells("D3:D4")
    book.save("book.xlsx")
    assert bhfsp.read("book.xlsx").due == (9, 9)


def test_totals_that_were_never_computed_are_left_out():
    line = bhfsp.read(save("xlsx", [*ROWS, ["Total", "=SUM(C5:C6)", "=SUM(D5:D6)"]]))
    assert line.job_names == ("Tür", "Lid")


def test_two_cells_far_apart_cannot_take_all_memory():
    with pytest.raises(InputError, match="too large"):
        bhfsp.read(save("xlsx", ROWS, stray=(1_000_000, 16_000)))
    with pytest.raises(InputError, match=r"too large|limit"):
        bhfsp.read(save("xls", ROWS, stray=(65_000, 255)))


def test_an_ods_cannot_repeat_or_unpack_without_end():
    def repeated(xml):
        xml = xml.replace(
            b"<table:table-row>", b'<table:table-row table:number-rows-repeated="200000">'
        )
        return xml.replace(
            b"<table:table-cell ", b'<table:table-cell table:number-columns-repeated="20" '
        )

    with pytest.raises(InputError, match=r"too large|limit"):
        bhfsp.read(rewrite(save("ods", ROWS), "content.xml", repeated))
    with pytest.raises(InputError, match="unpacks to 51 MB"):
        bhfsp.read(rewrite(save("ods", ROWS), "content.xml", lambda xml: xml + b" " * 51_000_000))


def test_what_only_looks_like_a_workbook():
    Path("secret.xlsx").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    with pytest.raises(InputError, match="password, or no sound workbook"):
        bhfsp.read("secret.xlsx")


def test_an_application_that_embeds_python_is_not_started_again(monkeypatch):
    monkeypatch.setattr("sys.executable", "planner.exe")
    assert bhfsp.read(save("xlsx", ROWS)).machines == (2, 1)
    test_what_only_looks_like_a_workbook()


def test_names_stay_text():
    names = ["<r><t>x</t></r>", "{=1}", "http://a.b", "_x0041_", "'=1", "007"]
    line = bhfsp.Instance([[1]] * 6, [1], job_names=names, stage_names=["a"])
    bhfsp.write(line, "book.xlsx")
    assert bhfsp.read("book.xlsx") == line


def test_the_template_has_every_feature_and_is_never_overwritten(cli):
    assert cli("template -o plan.xlsx").status == 0
    line = bhfsp.read("plan.xlsx")
    assert all([line.families, line.setups, line.first_setups, line.weights, any(line.buffers)])
    assert (line.release[2], line.due[0], line.downtime) == (90, 270, ((2, 1, 120, 165),))
    assert (line.times[2, 1], line.times[3, 0]) == (None, [50, None])
    assert (line.calendar.begin, len(line.calendar.holidays)) == (datetime(2026, 3, 2, 8), 4)
    assert not any("warning" in note for note in line.notes)
    shown = cli("show plan.xlsx")
    assert "Cut (2 machines), Weld (1 machine), Paint (2 machines)" in shown.err
    assert all(part in shown.out for part in ("Setups at Paint", "Downtime", "Mon-Fri", "50 / -"))
    assert (cli("template -o plan.xlsx").status, cli("template -o plan.csv").status) == (2, 2)
