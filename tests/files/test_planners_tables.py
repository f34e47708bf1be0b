"""Each kind of table that planners keep gives the same line, or says what is in doubt."""

import random
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

import bhfsp
from bhfsp import InputError

TIMES, MACHINES = [[4.5, 3, 2], [1, 2, 6], [2, 2.5, 3], [7, 1, 1]], [2, 1, 2]
JOBS = "Frame,4.5,3,2\nDoor,1,2,6\nLid,2,2.5,3\nTray,7,1,1\n"
BARE = "job,Cut,Weld,Paint\n" + JOBS
CLEAN = "job,Cut,Weld,Paint\nmachines,2,1,2\n" + JOBS
TURNED = "Cut,4.5,1,2,7\nWeld,3,2,2.5,1\nPaint,2,6,3,1\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, **options):
    Path("line.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return bhfsp.read("line.csv", **options)


def with_column(text, *cells, at=99):
    rows = [line.split(",") for line in text.splitlines()]
    pairs = zip(rows, cells, strict=True)
    return "".join(",".join([*row[:at], str(cell), *row[at:]]) + "\n" for row, cell in pairs)


def long_table(header, form, order=lambda rows: rows):
    names = zip(("Frame", "Door", "Lid", "Tray"), TIMES, strict=True)
    rows = [
        form.format(job=job, stage=stage, time=time, step=10 * step, count=count)
        for job, times in names
        for step, (stage, time, count) in enumerate(
            zip(("Cut", "Weld", "Paint"), times, MACHINES, strict=True), 1
        )
    ]
    return "\n".join([header, *order(rows)]) + "\n"


def by_stage_name(rows):
    return sorted(rows, key=lambda row: re.findall("Cut|Paint|Weld", row))


WITH_COUNTS = [
    (CLEAN + "Grand Total,14.5,8.5,12\nAverage,3.63,2.13,3\nMax,7,3,6\n", "'Average' is left out"),
    (CLEAN + "合計,14.5,8.5,12\n", "'合計' is left out"),
    (CLEAN + "Итого:,14.5,8.5,12\n", "is left out"),
    (CLEAN + ",14.5,8.5,12\n", "without a name is left out"),
    (CLEAN.replace("Frame,", "Total,14.5,8.5,12\nFrame,"), "'Total' is left out"),
    (CLEAN.replace("Lid,", "Big Total,5.5,5,8\nLid,") + "Small Total,9,3.5,4\n", "'Small Total'"),
    (
        with_column(CLEAN, "Gesamt", 5, 9.5, 9, 7.5, 9) + "Gesamt,14.5,8.5,12,35\n",
        "column 'Gesamt'",
    ),
    (with_column(CLEAN, "Throughput", "", 9.5, 9, 7.5, 9), "sum of the stages"),
    (with_column(CLEAN, "Weight (kg)", "", 9, 8, 7, 3, at=1), "'Weight .kg.' is left out"),
    (with_column(CLEAN, "Shipped", "", *["2026-03-02"] * 4), "'Shipped' is left out"),
    (with_column(CLEAN, "No.", "", 1, 2, 3, 4, at=0), "'No.' is left out"),
    (CLEAN.replace("machines", "Nombre de machines"), "taken for the machines"),
    (CLEAN.replace("machines", "# Machines"), ""),
    (CLEAN.replace("machines", "台数"), "taken for the machines"),
    (CLEAN + "\nSource: MES,export of March\nChecked,Anna\n", "footnote"),
    (CLEAN + "* without the night shift\n", "footnote"),
    (CLEAN.replace("Lid", "job,Cut,Weld,Paint\nLid"), ""),
    (CLEAN.replace("machines", "Unit,[min],[min],[min]\nmachines"), ""),
    (CLEAN.replace("job,Cut", "Plan\nProduct,Time (min),,\n,Cut"), ""),
    ("job,Cut x2,Weld x1,Paint x2\n" + JOBS, ""),
    ('job,"Cut (2 Maschinen, min)",Weld (1 Maschine),Paint [2 machines]\n' + JOBS, ""),
    ("Station,No. of machines,Frame,Door,Lid,Tray\n" + with_column(TURNED, 2, 1, 2, at=1), ""),
    (
        ",Frame,Door,Lid,Tray,Total,Machines\n"
        + with_column(with_column(TURNED, 14.5, 8.5, 12), 2, 1, 2),
        "'Total'",
    ),
    (long_table("Order,Work center,Machines,Run time (min)", "{job},{stage},{count},{time}"), ""),
]
WITHOUT_COUNTS = [
    (with_column(BARE, "Priorität", 1, 3, 2, 1, at=1), "'Priorität' is left out"),
    (with_column(BARE, "Part number", 11, 53, 27, 19, at=1), "'Part number' is left out"),
    (with_column(BARE, "X", 9.5, 9, 7.5, 9), "'X' is left out"),
    (with_column(BARE, "Unit", *["min"] * 4), ""),
    ("Row Labels,Cut,Weld,Paint\n" + JOBS + "Grand Total,14.5,8.5,12\n", "'Grand Total'"),
    ("Station,Frame,Door,Lid,Tray\n" + TURNED, ""),
    ("Machine,Frame,Door,Lid,Tray\n" + TURNED, ""),
    (",Frame,Door,Lid,Tray\n" + TURNED, ""),
    (long_table("job,stage,time", "{job},{stage},{time}") + "Total,,35\n", "'Total', is left out"),
    (
        long_table(
            "Auftrag,Vorgang,Arbeitsplatz,Zeit,Kunde",
            "{job},{step},{stage},{time},x",
            by_stage_name,
        ),
        "'Kunde'",
    ),
    (
        long_table(
            "Item,Op,Resource,Duration,UoM", "{job},{step},{stage},{time},min", by_stage_name
        ),
        "",
    ),
]


@pytest.mark.parametrize(
    ("text", "note", "options"),
    [
        *((*case, {}) for case in WITH_COUNTS),
        *((*case, {"machines": MACHINES}) for case in WITHOUT_COUNTS),
    ],
)
def test_the_same_line(text, note, options):
    line = read(text, **options)
    assert (line.times.tolist(), list(line.machines)) == (TIMES, MACHINES)
    assert (line.job_names[0], line.stage_names) == ("Frame", ("Cut", "Weld", "Paint"))
    assert re.search(note, "\n".join(line.notes))
    assert not any("warning" in own for own in line.notes)


@pytest.mark.parametrize("label", ["p{}j", "p_{},j", "t(j,{})"])
@pytest.mark.parametrize("jobs", ["1;2", "Door;Lid"])
def test_a_square_table_in_a_textbooks_notation(label, jobs):
    first, second = label.format(1), label.format(2)
    down = read(f"jobs;{jobs}\n{first};5;6\n{second};7;8\n", machines=[1, 1])
    across = read(f"job;{first};{second}\n1;5;7\n2;6;8\n", machines=[1, 1])
    assert down.times.tolist() == across.times.tolist() == [[5, 7], [6, 8]]


@pytest.mark.parametrize(
    ("text", "options", "shape", "warning"),
    [
        (CLEAN.replace("Lid", "Total Care"), {}, (4, 3), "'Total Care' is read as a job"),
        (CLEAN + "Kit,14.5,8.5,12\n", {}, (5, 3), "'Kit' is read as a job, but is the sum"),
        (CLEAN.replace("Lid", "Buffer"), {}, (4, 3), "'Buffer' is read as a job"),
        (CLEAN.replace("Weld", "Summe"), {}, (4, 3), "'Summe' is read as a stage"),
        (with_column(CLEAN, "Pack", 1, 9.5, 9, 7.5, 9), {}, (4, 4), "'Pack' is .* the sum"),
        (BARE.replace("Weld", "Priority"), {"machines": MACHINES}, (4, 3), "'Priority' is read"),
        (BARE.replace("job", "Stage"), {"machines": MACHINES}, (4, 3), ""),
        (
            BARE.replace("Weld", "Machine").replace("Paint", "Time"),
            {"machines": MACHINES},
            (4, 3),
            "",
        ),
    ],
)
def test_one_sign_alone_changes_no_reading(text, options, shape, warning):
    line = read(text, **options)
    assert line.times.shape == shape
    assert re.search(f"warning.*{warning}", "\n".join(line.notes)) if warning else not line.notes


@pytest.mark.parametrize(
    ("text", "options", "advice"),
    [
        (with_column(CLEAN, "Rack", "", 5, 1, 8, 2), "", r"--ignore 'Rack'"),
        (CLEAN + "Total,1,2,3\n", "", r"--ignore 'Total'"),
        (
            long_table("job,stage,time,setup", "{job},{stage},{time},5"),
            "--machines 2,1,2",
            "--ignore 'setup'",
        ),
        ("Station,a,b,c,d\n" + re.sub("(?m)^(.)\\w+", r"\1", TURNED), "", "--rows stages"),
        (re.sub("[A-Za-z]+,", "", JOBS), "--machines 2,1,2", "--rows jobs"),
    ],
)
def test_following_our_advice_gives_the_right_line(cli, text, options, advice):
    Path("line.csv").write_text(text)
    ran = cli(f"show line.csv {options}")
    assert (ran.status, advice in ran.err) == (2, True)
    ran = cli("show line.csv --json --machines 2,1,2", *shlex.split(advice))
    assert ran.json["times"] == TIMES


@pytest.mark.parametrize(
    "text",
    [
        "Order,Work center,Time/A,4100,4/A,2300,6/B,4100,2/B,2300,5",
        "Job,Work center,Op,Time/A,2300,20,6/A,4100,10,4/B,4100,10,2/B,2300,20,5",
        "Order,Op,Work center,Standard time/A,10,Cut,4/A,20,Weld,6/B,10,Cut,2/B,20,Weld,5",
        "Order,Step,Bay,Time/A,10,Cut,4/A,20,Weld,6/B,10,Cut,2/B,20,Weld,5",
        "Order,Work center,Time,ZE/A,Cut,4,MIN/A,Weld,0.1,H/B,Cut,2,MIN/B,Weld,300,S",
        "job,stage,time/A,Stage 2,6/A,Stage 1,4/B,Stage 2,5/B,Stage 1,2",
        "job,stage_idx,duration/A,0,4/A,1,6/B,0,2/B,1,5",
        "job,variable,value/A,Cut,4/B,Cut,2/A,Weld,6/B,Weld,5",
        "订单号,工序号,工序名称,标准工时/A,10,切割,4/A,20,焊接,6/B,10,切割,2/B,20,焊接,5",
        "Station,Seq,A,B,Qty/Cut,1,4,2,2/Weld,2,6,5,1",
        "job,Cut,Weld/Anz. Maschinen,2,1/A,4,6/B,2,5",
        "Task,M1,M2/Task 1,4,6/Task 2,2,5",
        "Rezept,A,B/Bolt (2x),4,6/Nut (4x),2,5",
        "Row Labels,Sum of Cut,Sum of Weld,Sum of Total/A,4,6,10/B,2,5,7",
        "Line,1,2/A,4,6/B,2,5",
        "Machine,Line 4/job,Cut,Weld/A,4,6/B,2,5",
        ",time,time/stage,Cut,Weld/job,,/A,4,6/B,2,5",
        "job,Amount (EUR),attach_tag,crush_ore/A,200,4,6/B,300,2,5",
        "job,Cut,Weld/Tampon,4,6/Servers,2,5",
    ],
)
def test_headings_that_could_mislead(text):
    line = read(text.replace("/", "\n"), machines=[2, 1], unit="minutes")
    assert line.times.tolist() == [[4, 6], [2, 5]]


def test_a_summary_must_be_the_one_that_its_label_names():
    for rows in (
        "Shirt,4,6/Overall,5,7/Jacket,5,7",
        "Basic,4,6/Total Care,4,6",
        "S,2,4/Media,3,5/L,4,6",
    ):
        assert (
            read(f"job,a,b/{rows}".replace("/", "\n"), machines=[1, 1]).num_jobs
            == rows.count("/") + 1
        )


def test_columns_are_chosen_by_name():
    text = with_column(BARE, "Rack", 5, 1, 8, 2, at=2)
    with pytest.raises(InputError, match=r"3 counts, but these 4 .*'Rack'.* --stage-columns"):
        read(text, machines=MACHINES)
    assert read(text, machines=MACHINES, ignore="rack").times.tolist() == TIMES
    line = read(text, machines=[1, 2], stage_columns=["Paint", "Cut"])
    assert (line.stage_names, line.times[0].tolist()) == (("Paint", "Cut"), [2, 4.5])
    assert read(CLEAN, stage_columns="Weld,Cut").machines == (1, 2)
    for option in "ignore", "stage_columns":
        with pytest.raises(InputError, match="'Glue', which it lacks"):
            read(CLEAN, **{option: "Glue"})
        with pytest.raises(InputError, match="only for tables"):
            bhfsp.read("example:6x2", **{option: "Glue"})


def test_a_turned_tables_cells_keep_their_places():
    with pytest.raises(InputError, match=r"cell C4 .* 'soon' is not a number"):
        read("Station,Frame,Door,Lid,Tray\n" + TURNED.replace(",6", ",soon"), machines=MACHINES)


def test_a_turned_table_may_have_many_jobs():
    rows = [["stage", "machines", *range(1, 501)], ["Cut", 2, *[3] * 500], ["Weld", 1, *[4] * 500]]
    assert read("\n".join(",".join(map(str, row)) for row in rows)).times.tolist() == [[3, 4]] * 500


def test_a_routing_with_skips_facts_and_unequal_machines():
    line = read(
        "order,qty,due,stage,machine,time\nA,2,9,Cut,saw,4\nA,2,9,Cut,laser,2\nA,2,9,Weld,w,3\n"
        "B,1,7,Cut,laser,5\n"
    )
    assert line.times.tolist() == [[[4, 2], 3], [[4, 2], 3], [[None, 5], None]]
    assert (line.machines, line.due, line.stage_names) == ((2, 1), (9, 9, 7), ("Cut", "Weld"))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,Cut,1,5\nA,Weld,1,5\nB,Weld,1,5\nB,Cut,1,5", "different orders"),
        ("A,Cut,1,5\nA,Weld,1,5\nA,Cut,1,5", "rows 2 and 4 both take 'A' to 'Cut'"),
        ("A,Cut,1,5\nA,Weld,1,6", "D2 .* D3 .* different values"),
    ],
)
def test_a_routing_that_is_no_flow_line(rows, words):
    with pytest.raises(InputError, match=words):
        read(f"job,stage,time,due\n{rows}\n", machines=[1, 1])


def test_labelled_text_loses_no_numbers():
    text = "Jobs 2\nStages 3\n{}\n4 6 9\n2 5 3\n"
    assert read(text.format("Machines per stage: 2 1 2")).machines == (2, 1, 2)
    with pytest.raises(InputError, match="behind 'Due'"):
        read(text.format("Due 20 30"))


def test_units():
    text = "job,Cut (s),Weld [min],Dry (h)\nmachines,1,1,1\nA,10,3,2\nB,1 min,2:30,1 h 30 min\n"
    line = read(text)
    assert (line.times.tolist(), line.unit) == ([[10, 180, 7200], [60, 150, 5400]], "seconds")
    assert line.stage_names == ("Cut", "Weld", "Dry")
    assert read(text, unit="minutes").times[0].tolist() == [0.166667, 3, 120]
    same = read("job,Cut (h),Weld\nmachines,1,1\nA,1.5,3\n")
    assert (same.times.tolist(), same.stage_names) == ([[1.5, 3]], ("Cut (h)", "Weld"))
    with pytest.raises(InputError, match="--unit"):
        read("job,Cut (h),Weld (s),Dry\nmachines,1,1,1\nA,1,3,2\n")


def test_a_routing_in_pandas():
    frame = pd.DataFrame({"job": [1, 1, 2], "stage": [2, 1, 2], "time": [3, 4.5, 2]})
    assert bhfsp.read(frame, machines=[1, 1]).times.tolist() == [[4.5, 3], [None, 2]]


def test_a_table_does_not_take_names_that_would_change_it():
    for names in {"job_names": ["a", "b", "Summe"]}, {"stage_names": ["a (s)", "b (h)"]}:
        with pytest.raises(InputError, match="cannot hold"):
            bhfsp.write(bhfsp.Instance([[1, 2], [3, 4], [4, 6]], [1, 1], **names), "line.csv")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", "切断 溶接 塗装 フレーム ドア"),
        ("cp1251", "Токарная Фрезерная Сборка Вал Корпус"),
        ("cp1250", "Cięcie Spawanie Montaż Łożysko Pokrywa"),
        ("cp1254", "Kesim Kaynak Taşlama Kapı Çerçeve"),
        ("cp1253", "Κοπή Συγκόλληση Βαφή Πόρτα Πλαίσιο"),
        ("cp949", "절단 용접 조립 프레임 기어"),
        ("gbk", "下料 焊接 喷涂 车架 车门"),
        ("cp1252", "Découpe Soudure Contrôle Châssis Boîtier"),
    ],
)
def test_legacy_encodings(encoding, names):
    line = read(
        "job,{},{},{}\nmachines,1,1,1\n{},1,2,9\n{},4,5,7\n".format(*names.split()).encode(encoding)
    )
    assert [*line.stage_names, *line.job_names] == names.split()
    assert "--encoding" in line.notes[0]


@pytest.mark.parametrize("seed", range(40))
def test_a_plain_table_keeps_its_numbers_whatever_they_are(seed):
    draw = random.Random(seed)
    jobs, stages = draw.randint(1, 5), draw.randint(1, 5)
    times = [[draw.randint(0, 3) for _ in range(stages)] for _ in range(jobs)]
    rows = [["job", *"ABCDE"[:stages]], *([f"P{n}", *row] for n, row in enumerate(times))]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    assert read(text, machines=[1] * stages).times.tolist() == times
