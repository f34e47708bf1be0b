import copy

import numpy as np
import pytest

import bhfsp

TWO = {"times": [[1, 2], [3, 4]], "machines": [2, 1]}


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"times": [[[None, None], 1], [1, 1]]}, "job 1, stage 1: no machine is allowed"),
        ({"times": [[1, 1], [None, None]]}, "job 2 skips every stage"),
        ({"times": [[1, 1], [[1, 2, 3], 1]]}, "job 2, stage 1: the list has 3 values"),
        ({"times": [[[1, -2], 1], [1, 1]]}, "job 1, stage 1, machine 2: the time -2 is negative"),
        ({"times": [[1, float("nan")], [None, 1]]}, "job 1, stage 2: the time nan is not a finite"),
        ({"setups": [None]}, "setups has 1 values, but the stages are 2"),
        ({"setups": [None, [[0, 1]]]}, "setups of stage 2 has 1 values, but the families, one"),
        ({"setups": [None, [[0, 1], [1]]]}, "setups of stage 2: row 2 has 1 values"),
        ({"setups": [[[0, "x"], [1, 0]], None]}, "stage 1, row 1, column 2: 'x' is not a number"),
        ({"setups": [[[0, None], [1, 0]], None]}, "row 1, column 2: None is not a number"),
        ({"families": ["a", "a"], "first_setups": [[1, 2], None]}, "but the families are 1"),
        ({"families": ["a", None]}, "job 2: its family must be a name"),
        ({"release": [0, -1]}, "job 2: the release date -1 is negative"),
        ({"release": [0, None]}, "job 2: None is not a number"),
        ({"due": [1]}, "due has 1 values"),
        ({"due": [1, float("inf")]}, "job 2: the due date inf is not a finite"),
        ({"weights": [1, -1]}, "job 2: the weight -1 is negative"),
        ({"weights": [1, True]}, "job 2: True is not a number"),
        ({"downtime": [[3, 1, 0, 1]]}, "row 1: the stage is 3, but there are only 2"),
        ({"downtime": [[2, 2, 0, 1]]}, "row 1: the machine is 2, but there are only 1"),
        ({"downtime": [[1, 1, 5, 5]]}, "row 1: to, 5, must be after from, 5"),
        ({"downtime": [[1, 1, 5]]}, "row 1 has 3 values"),
        ({"downtime": [[1, 1, 0, 1]] * 100_001}, "the limit is 100,000"),
        ({"buffers": ["many"]}, "the buffer after stage 1 must be a whole number"),
        ({"release": [0, 1e14], "due": [0.01, 1]}, "use a larger unit"),
    ],
)
def test_bad_input_is_named(keywords, words):
    with pytest.raises(bhfsp.InputError) as error:
        bhfsp.Instance(**TWO | keywords)
    assert words in str(error.value)


def test_too_many_setups_are_refused_before_they_are_read():
    with pytest.raises(bhfsp.InputError, match="fewer families"):
        bhfsp.Instance([[1]] * 3000, [1], setups=[[["unread"]]])


def test_times_can_be_given_back_and_ticks_are_the_least():
    cells = [[[2.5, None], None], [3, 4], [[3, 1], 0]]
    instance = bhfsp.Instance(cells, [2, 1], release=[0, 0.25, 0])
    assert instance.times.tolist() == cells
    assert (instance.ticks.tolist(), instance.scale) == ([[250, 0], [300, 400], [100, 0]], 100)
    assert bhfsp.Instance(instance.times, [2, 1], release=instance.release) == copy.deepcopy(
        instance
    )
    assert bhfsp.Instance(instance.times, [2, 1]) != instance


def test_features_without_an_effect_leave_a_plain_line():
    nothing = {"release": np.zeros(2), "setups": [np.zeros((2, 2)), None], "downtime": []}
    assert bhfsp.Instance([[[1, 1], 2], [3, [4]]], [2, 1], **nothing) == bhfsp.Instance(**TWO)


def test_a_drawn_feature_does_not_depend_on_the_others():
    everything, plain = bhfsp.generate(9, 3, features="all", families=4), bhfsp.generate(9, 3)
    assert everything.due == bhfsp.generate(9, 3, features=["due"]).due
    assert (everything.machines, len(set(everything.families))) == (plain.machines, 4)
    assert len(everything.features.names) == 5
