"""Real lines in JSON, in planners' tables, and in the field's layout with setups."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from plant_oracles import tiny_plant

import bhfsp

LINE = """job,family,quantity,release,due,weight,Cut 1,Cut 2,Weld,Paint
machines,,,,,,2,,1,1
buffers,,,,,,unlimited,,1
Frame,red,2,,20,,4,-,-,2
Door,blue,1,1.5,,3,-,-,2,6
Lid,red,1,0,-4,1,2,3,1,0
"""


def read(text, **options):
    for name, content in ({"line": text} | options).items():
        if isinstance(content, str) and "\n" in content:
            Path(f"{name}.csv").write_text(content, "utf-8")
            options[name] = f"{name}.csv"
    return bhfsp.read(options.pop("line"), **options)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_planners_table():
    line = read(LINE)
    frame = [[4, None], None, 2]
    assert line.times.tolist() == [frame, frame, [None, 2, 6], [[2, 3], 1, 0]]
    assert (line.stage_names, line.buffers) == (("Cut", "Weld", "Paint"), ("unlimited", 1))
    assert (line.families, line.release) == (("red", "red", "blue", "red"), (0, 0, 1.5, 0))
    assert (line.due, line.weights) == ((20, 20, None, -4), (1, 1, 3, 1))
    assert "with skipped stages, unequal machines" in line.layout
    without_counts = LINE.replace("machines,,,,,,2,,1,1\n", "")
    assert read(without_counts, machines=[2, 1, 1]) == line


def test_a_column_with_a_count_is_a_stage_whatever_its_name():
    for line in (
        read("job,Cut 1,Cut 2,Release\nmachines,1,1,2\nA,1,2,3\n"),
        read("job,Cut 1,Cut 2,Release\nA,1,2,3\n", machines=[1, 1, 2]),
    ):
        assert (line.times.tolist(), line.release) == ([[1, 2, 3]], None)


@pytest.mark.parametrize("header", ["Cut,Weld", "Stage 1,Stage 2"])
def test_a_forgotten_count_makes_no_unequal_machines(header):
    with pytest.raises(bhfsp.InputError, match=r"C2 .* is empty"):
        read(f"job,{header}\nmachines,2,\nA,1,2\n")


@pytest.mark.parametrize(
    "setups",
    [
        "Weld,blue,red\nred,5,-\nblue,,7\n(first),1,2\n",
        "Weld\nfrom/to,red,blue,green\nred,0,5,9\nblue,7,0,9\ngreen,9,9,0\nfirst,2,1,9\n",
        "Stage;From;To;Time;Notes\nWeld;red;blue;5;x\n2;Blue;red;7\nweld;first;red;2\nWeld;first;blue;1\n",
    ],
)
def test_setups_in_each_form(setups):
    line = read(LINE, setups=setups)
    assert (line.setups, line.first_setups) == (
        (None, ((0, 5), (7, 0)), None),
        (None, (2, 1), None),
    )


def test_setups_for_all_stages_and_by_the_rows_of_copies():
    line = read(
        "job,qty,A,B\nmachines,,1,1\nx,2,1,1\ny,1,1,1\n",
        setups="stage,from,to,time\nall,x,y,3\nB,x,y,4\n",
    )
    assert (line.families, line.setups) == (("x", "x", "y"), (((0, 3), (0, 0)), ((0, 4), (0, 0))))
    assert "2 setups that are not listed count as 0" in line.notes


def test_downtime_from_a_file_or_from_pandas():
    line = read(LINE, downtime="stage,machine,from,to,reason\nCut,all,0,2.5,busy\nPaint,M1,9,12,\n")
    assert line.downtime == ((1, 1, 0, 2.5), (1, 2, 0, 2.5), (3, 1, 9, 12))
    assert read(LINE, downtime=pd.read_csv("downtime.csv")) == line


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"setups": "from,to,time\nred,green,1\n"}, r"B2 .* no job has the family 'green'"),
        ({"setups": ",red,green\nred,0,1\ngreen,1,0\n"}, "no column for the family 'blue'"),
        ({"setups": ",red,blue\nred,0,1\n"}, "no row for the family 'blue'"),
        ({"setups": ",red,blue\nred,0,\nblue,1,0\n"}, "C2 .* is empty"),
        ({"setups": "Glue,red,blue\nred,0,1\nblue,1,0\n"}, "no stage 'Glue'"),
        ({"setups": "from,to,time,machine\nred,blue,1,2\n"}, "'machine' is not understood"),
        ({"setups": "from,to,time\nred,blue,1\nred,blue,2\n"}, "C3 .* given before"),
        ({"setups": "from,to,time\nred,blue,0:05:00\n"}, "--unit"),
        ({"downtime": "stage,machine,from,to\nWeld,2,0,1\n"}, "B2 .* no machine '2'"),
        ({"downtime": "stage,machine,from,to\nWeld,1,3,1\n"}, "row 2: to, 1, must be after"),
        ({"downtime": "stage,from,to\nWeld,0,1\n"}, "expected a header"),
    ],
)
def test_a_bad_table_beside_the_instance_is_named(options, words):
    with pytest.raises(bhfsp.InputError, match=words):
        read(LINE, **options)


def test_sheets_go_by_their_titles():
    book = openpyxl.Workbook()
    sheets = {
        "Setups Weld": [[None, "red", "blue"], ["red", 0, 5], ["blue", 7, 0]],
        "Orders": [line.split(",") for line in LINE.splitlines()],
        "Setup": [["How to set up the line"], ["Step", "Switch it on"]],
        "Downtime": [["stage", "machine", "from", "to"], ["Cut", 2, 1, 2]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("plant.xlsx")
    line = bhfsp.read("plant.xlsx")
    assert (line.setups[1], line.downtime, line.num_jobs) == (((0, 5), (7, 0)), ((1, 2, 1, 2),), 4)


@pytest.mark.parametrize("suffix", ["json", "xlsx", "csv", "txt"])
@pytest.mark.parametrize("seed", range(25))
def test_every_format_reads_back_whole_or_refuses(suffix, seed):
    keywords, _ = tiny_plant(seed, 5)
    if suffix != "txt":
        keywords["job_names"] = ["=1", "-", "first", "工件", "2"][: len(keywords["times"])]
        keywords["stage_names"] = ["due", "2", "Cut M1"][: len(keywords["machines"])]
    instance = bhfsp.Instance(**keywords)
    try:
        bhfsp.write(instance, path := f"line.{suffix}")
    except bhfsp.InputError as error:
        assert suffix in ("csv", "txt")
        assert "cannot hold" in str(error)
        assert not Path(path).exists()
    else:
        assert bhfsp.read(path) == instance


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format": 2, "times": [[1]], "machines": [1]}', "newer bhfsp"),
        ('{"times": [[1]], "machines": [1], "deadlines": [3]}', "has no 'deadlines'"),
        ('{"times": [[1]], "machines": [1], "due": [1], "due": [2]}', "'due' twice"),
        ('{"times": [[1]]}', "--machines"),
        ('{"times": [[1]], "machines": [1]', "no valid JSON"),
        ('{"times": 3, "machines": [1]}', "a row for each job"),
        ('{"times": [[NaN]], "machines": [1]}', "not a finite number"),
    ],
)
def test_bad_json(text, words):
    with pytest.raises(bhfsp.InputError, match=words):
        read(text + "\n")


def test_the_layout_with_a_matrix_for_each_stage():
    text = "3\n2\n1 2\n3 4\n5 6\n0 1 2\n3 0 4\n5 6 0\n0 7 7\n8 0 8\n9 9 0\n"
    line = read(text, buffers="unlimited")
    assert (line.times.tolist(), line.buffers) == ([[1, 2], [3, 4], [5, 6]], ("unlimited",))
    assert (line.setups[0][1], line.setups[1][2]) == ((3, 0, 4), (9, 9, 0))
    with pytest.raises(bhfsp.InputError, match="1 row"):
        read(text.removesuffix("9 9 0\n"))
