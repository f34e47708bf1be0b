import csv
import shutil
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from matplotlib.figure import Figure
from playwright.sync_api import sync_playwright

import bhfsp
from bhfsp.charts import Layout
from bhfsp.files import Table

NAMES = ["=1+1", "<b>x</b>", "$x_1$", "_车架</script>"]
LINE = bhfsp.Instance(
    [[4.5, 9], [5, 6], [7, 8], [6, 8]], [2, 1], job_names=NAMES, stage_names=["@切割", "<i>$y$</i>"]
)


@pytest.fixture(scope="module")
def result():
    return bhfsp.solve(LINE, "neh")


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_every_schedule_file_reads_back(tmp_path, result, suffix):
    bhfsp.write(result, tmp_path / f"r.{suffix}")
    report = bhfsp.verify(LINE, tmp_path / f"r.{suffix}")
    assert (report.feasible, report.notes, sorted(report.schedule)) == (
        True,
        (),
        sorted(result.schedule),
    )


def test_names_are_no_formulas(tmp_path, result):
    bhfsp.write(result, tmp_path / "r.csv")
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    assert {row["job_name"] for row in rows} == {"'=1+1", *NAMES[1:]}
    bhfsp.write(result, tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert book.sheetnames[-3:] == ["S1 M1", "S1 M2", "S2 M1"]
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in NAMES} == {"s"}
    assert set(NAMES) <= {cell.value for cell in cells}


def test_a_result_too_long_for_a_sheet_is_refused_before_solving(cli, monkeypatch):
    monkeypatch.setattr("bhfsp.files.writer.MAX_SHEET_ROWS", 12)
    monkeypatch.setattr("bhfsp.dispatch.solve", None)
    ran = cli("solve example:6x2 -o r.xlsx")
    assert (ran.status, "limit" in ran.err) == (2, True)


def test_the_instance_is_never_overwritten(cli):
    bhfsp.write(LINE, "line.csv")
    assert cli("solve line.csv -o line.csv").status == 2
    assert bhfsp.read("line.csv") == LINE


@pytest.mark.parametrize(
    ("suffix", "beginning"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_pictures(cli, suffix, beginning):
    bhfsp.write(LINE, "line.csv")
    assert cli(f"solve line.csv --method neh --gantt chart.{suffix}").status == 0
    assert Path(f"chart.{suffix}").read_bytes().startswith(beginning)
    if suffix == "svg":
        assert {*NAMES, *LINE.stage_names} <= set(
            ElementTree.parse("chart.svg").getroot().itertext()
        )


def test_blocking_and_violations_are_drawn_on_the_given_axes(result):
    ax = Figure().subplots()
    damaged = bhfsp.Schedule(op._replace(machine=1) for op in result.schedule)
    assert bhfsp.gantt(LINE, damaged, ax=ax) is ax
    [hatched] = (bars for bars in ax.collections if bars.get_hatch())
    assert len(hatched.get_paths()) == sum(op.departure > op.end for op in damaged) > 0
    assert "Violation" in [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.long
def test_the_page_works_offline_in_a_browser(tmp_path, result):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no Chromium is on the PATH")
    bhfsp.gantt(LINE, result, tmp_path / "chart.html")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page, trouble = browser.new_page(offline=True), []
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("requestfailed", lambda request: trouble.append(request.url))
        page.goto((tmp_path / "chart.html").as_uri())
        page.wait_for_selector("#chart[data-drawn-at]")
        assert "<i>$y$</i>" in page.inner_text("table")
        assert set(NAMES) <= set(page.locator(".textpoint").all_text_contents())

        box = page.locator(".trace.bars .point").nth(2).bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        assert "<b>x</b> (job 2)" in page.wait_for_selector(".hovertext").text_content()
        page.mouse.click(x, y)
        page.wait_for_function("chart.data[0].selectedpoints?.join() === '2,3'")
        page.select_option("#follow", "1")
        assert page.evaluate("chart.data[0].selectedpoints") == [0, 1]

        page.mouse.down()
        page.mouse.move(x + 200, y + 3, steps=4)
        page.mouse.up()
        page.wait_for_function(f"chart.layout.xaxis.range[1] < {result.makespan}")
        assert not trouble


@pytest.mark.long
def test_a_large_page_is_labelled_after_zooming_in(tmp_path):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no Chromium is on the PATH")
    line = bhfsp.generate(100, 10, 3)
    bhfsp.gantt(line, bhfsp.solve(line, "neh"), tmp_path / "chart.html")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(offline=True)
        page.goto((tmp_path / "chart.html").as_uri())
        page.wait_for_selector("#chart[data-drawn-at]")
        assert 0 < page.locator(".textpoint").count() < 1000
        page.evaluate("Plotly.relayout(chart, {'xaxis.range': [1000, 1100]}).then(() => 0)")
        shown = (
            "chart.data[0].base.filter((b, i) => "
            "Math.min(b + chart.data[0].x[i], 1100) - Math.max(b, 1000) > 3)"
        )
        page.wait_for_function("chart.data.at(-1).x.every((x) => x > 1000 && x < 1100)")
        assert page.locator(".textpoint").count() >= page.evaluate(f"{shown}.length") > 30


def test_bars_that_overlap_share_their_row(result):
    damaged = bhfsp.Schedule(op._replace(machine=1) for op in result.schedule)
    bars = Layout(LINE, bhfsp.verify(LINE, damaged)).bars
    clashes = [
        (a, b)
        for a, b in combinations(bars, 2)
        if a.row == b.row and a.start < b.departure and b.start < a.departure
    ]
    assert clashes
    assert all(abs(a.middle - b.middle) >= a.half + b.half - 1e-9 for a, b in clashes)


def test_a_column_of_a_report_has_even_decimals():
    table = Table("", ["a", "b"], [[1.5, 1], [2.25, None], [3, 2]])
    assert all(text in table.latex() for text in ("1.50 &", "3.00 &", " 2 "))
