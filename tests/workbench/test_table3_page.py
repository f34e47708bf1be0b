"""table3.html, from runs that are put into the store by hand."""

import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

import bhfsp
from bhfsp.studies.runs import Record, execute
from bhfsp.studies.store import open_store
from bhfsp.studies.table3.document import table3_document
from bhfsp.studies.table3.protocol import Table3
from bhfsp.studies.table3.writer import write_table3

NAME = "</script><b>$x</b> & 车架"
LINE = bhfsp.Instance(
    [[2, 6, 4], [1, 2, 7], [4, 1, 3.5]], [1, 1, 2], job_names=[NAME, "b", "c"], name=NAME
)
PROTOCOL = Table3(10, 1, "highs", 1, "paper", "given")


def page_of(folder, instances, make=execute):
    """`make` gives a run's record, or None to leave it unfinished."""
    with open_store(folder) as store:
        rows, records = [PROTOCOL.row(instance, store) for instance in instances], {}
        for run in (run for row in rows for run in row.runs):
            if record := make(run):
                store.add(run, record)
                records[run.key] = record
        write_table3(table3_document(PROTOCOL, rows, records), rows, records, store, [folder])
    return (folder / "table3.html").read_text("utf-8")


@pytest.mark.long
def test_it_works_offline_and_names_stay_text(tmp_path):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no Chromium is on the PATH")
    page_of(tmp_path, [LINE])
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page, trouble = browser.new_page(offline=True), []
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("requestfailed", lambda request: trouble.append(request.url))
        page.goto((tmp_path / "table3.html").as_uri())
        page.wait_for_selector("body[data-drawn]")
        assert page.locator(".js-plotly-plot").count() == 4
        for place in "td", "h3", ".xtick", ".textpoint":
            assert any(NAME in text for text in page.locator(place).all_text_contents()), place
        optimum = bhfsp.solve(LINE, "exact", threads=1).makespan
        assert f"Optimum: makespan {optimum} " in page.locator("figcaption").nth(1).inner_text()
        assert not trouble


def test_a_schedule_without_a_proof_is_not_called_the_optimum(tmp_path):
    page = page_of(tmp_path, [LINE], lambda run: replace(execute(run), status="feasible"))
    assert "Not proven optimal: makespan" in page
    assert "Optimum: makespan" not in page


def test_rows_that_are_unavailable_too_large_or_unfinished(tmp_path):
    large, later = bhfsp.generate(500, 5, 2), bhfsp.read("example:4x3")
    failed = Record("unavailable", note="no licence")
    page = page_of(
        tmp_path, [LINE, large, later], lambda r: None if r.instance is later else failed
    )
    for words in "no licence", "best: no schedule", "Too large to chart", "Unfinished. The same":
        assert words in page


def test_no_finished_row(tmp_path):
    assert "No row is finished" in page_of(tmp_path, [LINE], lambda run: None)
