import numpy as np
import pytest

import bhfsp
from bhfsp import InputError

TIMES = [[12, 5], [7, 40], [9, 3]]
TAILLARD = "number of jobs, of machines, seed, bounds :\n 3 2 8 1 1\nprocessing times :\n{}\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "file").write_bytes(text.encode())
        return bhfsp.read(tmp_path / "file", **options)

    return read_text


@pytest.mark.parametrize(
    ("text", "machines", "layout"),
    [
        ("3 2\n2 1\n12 5\n7 40\n9 3", (2, 1), "each job, with machine"),
        ("3\t2\r\n2\t1\t\r\n12\t7\t9\t\r\n5\t40\t3\r\n", (2, 1), "each stage, with machine"),
        ("3\n2\n\n2 1 # counts\n12 5\n7 40\n9 3\n\n", (2, 1), "each job, with machine"),
        ("3\n2\n12 5\n7 40\n9 3", (1, 1), "each job, without"),
        (" 3 2\n 12 7 9\n 5 40 3", (1, 1), "each stage, without"),
        ("3 2\n0 12 1 5\n0 7 1 40\n0 9 1 3", (1, 1), "pairs"),
        ("My line\n3 2\n1 12 2 5\n1 7 2 40\n1 9 2 3", (1, 1), "pairs"),
        (TAILLARD.format("12 7 9\n5 40 3"), (1, 1), "each stage"),
    ],
)
def test_each_layout(read, text, machines, layout):
    instance = read(text)
    assert (instance.times.tolist(), instance.machines) == (TIMES, machines)
    assert layout in instance.layout


@pytest.mark.parametrize("section", [TAILLARD, "3 2\n{}\n"])
def test_several_instances_are_chosen_by_number(read, section):
    text = section.format("11 11 11\n22 22 22") + section.format("12 7 9\n5 40 3")
    assert read(text, number=2).times.tolist() == TIMES
    for number in None, 3:
        with pytest.raises(InputError, match="--number 1 to 2"):
            read(text, number=number)


def test_a_square_matrix_is_never_guessed(read):
    text = "2 2\n1 1\n12 5\n7 40"
    with pytest.raises(InputError, match="--rows"):
        read(text)
    assert read(text, rows="jobs").times[0].tolist() == [12, 5]
    assert read("# rows: stages\n" + text).times[0].tolist() == [12, 7]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3 2\n2 1\n12 5\n7 40", "last row of times is missing"),
        ("# bhfsp format: 1\n3 2\n20 10\n12 5\n7 40", "1 row.s. are missing"),
        ("3 2\n2 1\n12 5\n7 40\n9 3\n1 1", "line 6: there are more rows"),
        ("3 2\n2 0\n12 5\n7 40\n9 3", "line 2: the machine count of stage 2"),
        ("3 2\n1 12 0 5\n0 7 1 40\n0 9 1 3", "pairs"),
        ("3 2\n2 1\n12 5\n7 4,5\n9 3", "line 4, value 2.*--decimal comma"),
        ("# bhfsp format: 2\n1 1\n1\n1", "newer"),
    ],
)
def test_faults_are_named(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_the_fields_files_open(field_data):
    needs = {
        "10-3-3.xlsx": {"sheet": "Process Time", "machines": [3, 3, 3]},
        "t_j20_m5.txt": {"number": 1},
        "instancia_10_10_1.txt": {"rows": "stages"},
        "j10c10c1.txt": {"rows": "stages"},
    }
    opened = {
        path.name: bhfsp.read(
            path, **needs.get(path.name, {"rows": "stages"} if "20x20" in path.name else {})
        )
        for folder in ("layouts", "balanced", "taillard")
        for path in (field_data / folder).iterdir()
    }
    for same in "t_j20_m5.txt", "tfs001.txt", "J20M5N1":
        assert np.array_equal(opened[same].times, opened["ta001_20x5.txt"].times)
    line = bhfsp.read(field_data / "excavator/line_a.csv")
    assert (line.num_jobs, line.num_stages, line.job_names[4]) == (48, 30, "SY18")
