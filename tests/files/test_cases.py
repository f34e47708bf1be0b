"""Small files as planners and researchers keep them, each with its right result."""

import json
import re
from pathlib import Path

import pytest

import bhfsp

CASES = Path(__file__).with_name("cases")
INSTANCES, SCHEDULES = (
    json.loads((CASES / kind / "expected.json").read_text("utf-8"))
    for kind in ("instances", "schedules")
)
REFUSALS = {
    "formula_nocache.xlsx": "B3.*formula has no saved value",
    "opl.dat": "OPL.*We read tables",
    "skip_blank.csv": "C4.*--empty skip",
}
NOTES = {
    "grand_total.csv": "'Grand Total' is left out",
    "total_col_sum_machines.csv": "'Total time' is left out",
    "subtotal.csv": "'Subtotal' is left out",
    "priority.csv": "'priority' is left out",
    "order_no.csv": "'Order no' is left out",
    "customer.csv": "'customer' is left out",
    "formula_third.xlsx": "B3.* is rounded to 1.666667",
    "footnote.xlsx": "'Times from MES, Nov 2026', is left out",
    "hidden_row.xlsx": "hidden rows",
    "three_number_header.txt": "third number",
    "sjis.csv": "--encoding",
}


@pytest.mark.parametrize("name", INSTANCES)
def test_instances(name):
    path, expected = CASES / "instances" / name, INSTANCES[name]
    if "refuse" in expected:
        with pytest.raises(bhfsp.InputError, match=REFUSALS[name]):
            bhfsp.read(path)
        return
    line = bhfsp.read(path, **expected.get("options", {}))
    assert (line.times.tolist(), list(line.machines)) == (expected["times"], expected["machines"])
    for key in expected.keys() & {"buffers", "due", "release", "stage_names"}:
        assert list(getattr(line, key)) == expected[key]
    assert re.search(NOTES.get(name, ""), "\n".join(line.notes))


def test_empty_cells_as_skipped_stages():
    line = bhfsp.read(CASES / "instances/skip_blank.csv", empty="skip")
    assert bhfsp.solve(line, "exact").makespan == 34


@pytest.mark.parametrize("name", SCHEDULES)
def test_schedules(name):
    report = bhfsp.verify(bhfsp.read(CASES / "schedules/line.csv"), CASES / "schedules" / name)
    verdict = f"feasible, makespan {report.makespan}" if report.feasible else "infeasible"
    assert re.match(rf"{verdict}\b", SCHEDULES[name])


def test_times_of_day(cli):
    files = [str(CASES / "schedules" / name) for name in ("line.csv", "clock.csv")]
    assert "--begin 08:00" in cli("verify", *files).err
    assert cli("verify --begin 08:00", *files).out.startswith("feasible, makespan 28\n")
