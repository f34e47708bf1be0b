import contextlib
import zipfile
from datetime import time, timedelta

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bhfsp
from bhfsp import InputError, Instance

CLEAN = "job,Cut,Weld\nmachines,2,1\nFrame,4.5,3\nDoor,1,20\n"
LINE = Instance(
    [[4.5, 3], [1, 20]], [2, 1], job_names=["Frame", "Door"], stage_names=["Cut", "Weld"]
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


@pytest.fixture(scope="module")
def read(folder):
    def read_content(content, **options):
        (folder / "file.txt").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return bhfsp.read(folder / "file.txt", **options)

    return read_content


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le")
        ),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("4.5", '"4,5"'),
        CLEAN.replace("job", "JOB").replace("machines", "Machines").replace(",", " ,\xa0"),
        "Line A, week 3\n\n" + CLEAN.replace("\n", "\n,,\n"),
        "Line A,,\n,Cut,Weld\nFrame,4.5,3\nDoor,1,20\nmachines,2,1",
        ",machines,2,1,\n,Product,Cut,Weld,\n,Frame,4.5,3,\n,Door,1,20,",
        "job,Cut,Weld\nmachines,2,1\nFrame,0:04:30,0:03:00\nDoor,0:01:00,0:20:00",
        "job,Cut,Weld,Notes\nmachines,2,1\nFrame,4.5,3,rush\nDoor,1,20",
        "job,Cut,Weld,Qty\nmachines,2,1,\nFrame,4.5,3,1\nLid,9,9,0\nDoor,1,20,1",
    ],
)
def test_each_way_of_saving_gives_the_clean_result(read, content):
    assert read(content) == LINE


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *(
            ("cp1252", names)
            for names in (("Größe", "Tür"), ("FUNDIÇÃO", "Pé"), ("Pièce", "Étape"), ("Ø12", "a"))
        ),
        *(
            ("gbk", names)
            for names in (("车架", "切割"), ("A型", "b"), ("模", "木"), ("挖掘机", "焊接工序"))
        ),
        *(
            ("utf-8", names)
            for names in (("车架", "切"), ("Größe", "é"), ("Щит", "Łódź"), ("α", "β"))
        ),
    ],
)
def test_a_guessed_encoding_reads_as_words(read, encoding, names):
    instance = read("job,{1}\nmachines,1\n{0},3".format(*names).encode(encoding))
    assert instance.job_names + instance.stage_names == names


def test_the_encoding_can_be_overruled(read):
    assert read("job,a\nmachines,1\nЩит,3".encode("cp1251"), encoding="cp1251").job_names == (
        "Щит",
    )


def test_a_doubtful_mark_needs_the_option_or_another_number(read):
    text = "job;Cut;Weld\nmachines;1;1\nFrame;1,234;{}"
    with pytest.raises(InputError, match=r"B3.*--decimal"):
        read(text.format("3"))
    assert read(text.format("3"), decimal="comma").times[0, 0] == 1.234
    assert read(text.format("3"), decimal="point").times[0, 0] == 1234
    assert read(text.format("3,5")).times[0, 0] == 1.234
    assert read(text.format("2,000.5")).times[0].tolist() == [1234, 2000.5]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("4.5", "", "B3.*'Frame' at 'Cut' is empty"),
        ("20", "-2", "C4.*negative"),
        ("20", "soon", "C4.*'soon' is not a number"),
        ("20", "nan", "C4"),
        ("20", "4:30", "--unit"),
        ("20", "0:04:30", "--unit"),
        ("20", "20,7", "D4"),
        ("machines,2", "machines,2.5", "B2"),
        ("machines,2,1\n", "", "--machines"),
        ("Door", "Total", "totals"),
        ("job,Cut,Weld\n", "", "header"),
    ],
)
def test_a_bad_cell_is_named(read, old, new, words):
    with pytest.raises(InputError, match=words):
        read(CLEAN.replace(old, new))


def test_a_product_may_be_called_machine(read):
    assert read(CLEAN.replace("Door", "Machine")).job_names == ("Frame", "Machine")


def test_quantities_repeat_jobs_up_to_the_limit(read):
    text = "job,quantity,Cut\nmachines,,1\nFrame,{},4\nDoor,1,5"
    assert read(text.format(2)).job_names == ("Frame", "Frame", "Door")
    for vast in 10_000, 10**30:
        with pytest.raises(InputError, match="limit is 10,000"):
            read(text.format(vast))


def test_workbooks_sheets_and_durations(folder):
    rows = [["Plan"], [], ["job", "Cut", "Weld"], ["machines", 2, 1]]
    rows += [["Frame", time(0, 4, 30), time(0, 3)], ["Door", timedelta(minutes=1), time(0, 20)]]
    assert bhfsp.read(workbook(folder, Notes=[["hello"]], Line=rows)) == LINE
    path = workbook(folder, A=[["job", "x"], ["j", 1]], B=rows)
    with pytest.raises(InputError, match="--sheet"):
        bhfsp.read(path)
    assert bhfsp.read(path, sheet="b") == LINE
    assert bhfsp.read(path, sheet="B", unit="seconds").times[0, 0] == 270


def test_a_workbook_that_unpacks_too_far_is_refused(folder):
    path = workbook(folder, A=[["job", "x"]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet9.xml", bytes(201_000_000))
    with pytest.raises(InputError, match="unpacks to 201 MB"):
        bhfsp.read(path)


def test_pandas_tables():
    frame = pd.DataFrame({"job": ["Frame", "Door"], "Cut": [4.5, 1], "Weld": [3, 20]})
    assert bhfsp.read(frame, machines=[2, 1]) == LINE
    assert bhfsp.read(frame.set_index("job"), machines=[2, 1]) == LINE
    assert Instance(frame.set_index("job"), [2, 1]) == LINE
    assert bhfsp.read(frame[["Cut", "Weld"]], machines=[2, 1]).times.tolist() == LINE.times.tolist()


@st.composite
def instances(draw):
    jobs, stages = draw(st.integers(1, 4)), draw(st.integers(1, 4))

    def lists(items, size):
        return draw(st.lists(items, min_size=size, max_size=size))

    names = st.text("aZ=+-@'\",;<$é车 1", min_size=1, max_size=6).filter(
        lambda name: name == name.strip()
    )
    scale = 10 ** draw(st.integers(0, 6))
    times = [[ticks / scale for ticks in lists(st.integers(0, 10**7), stages)] for _ in range(jobs)]
    return Instance(
        times,
        lists(st.integers(1, 9), stages),
        buffers=lists(st.integers(0, 2), stages - 1),
        job_names=lists(names, jobs),
        stage_names=lists(names, stages),
    )


@given(instances(), st.sampled_from(["txt", "csv", "xlsx"]))
def test_writing_and_reading_round_trip(folder, instance, suffix):
    bhfsp.write(instance, folder / f"line.{suffix}")
    if suffix == "txt":
        instance.job_names = instance.stage_names = None
    assert bhfsp.read(folder / f"line.{suffix}") == instance


@pytest.mark.parametrize(
    "suffix",
    ["txt", "csv", "xlsx", "r.json", "r.csv", pytest.param("r.xlsx", marks=pytest.mark.long)],
)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 10**4),
            st.integers(0, 9),
            st.binary(max_size=3)
            | st.sampled_from([b",", b"\n", b'"', b"-", b"1e999", b"9" * 30, b"[]", b"0"]),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_damage_gives_our_error_or_none(folder, suffix, edits):
    path = folder / f"damaged.{suffix}"
    bhfsp.write(bhfsp.solve(LINE, "neh") if "." in suffix else LINE, path)
    content = bytearray(path.read_bytes())
    for at, length, insertion in edits:
        at %= len(content) + 1
        content[at : at + length] = insertion
    path.write_bytes(content)
    with contextlib.suppress(InputError):
        assert bhfsp.verify(LINE, path).checks if "." in suffix else bhfsp.read(path).num_jobs
