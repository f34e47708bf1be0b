import random
from datetime import date, datetime, timedelta

import numpy as np
import pytest

import bhfsp
from bhfsp import InputError
from bhfsp.instances import Calendar, read_dates

DAYS = "Mon Tue Wed Thu Fri Sat Sun".split()  # noqa: SIM905


def working_hours(begin, shifts, holidays):
    """Hour by hour: the slow twin."""
    for step in range(-24 * 30, 24 * 60):
        now = begin + timedelta(hours=step)
        for day, since, length in shifts:
            start = (now - timedelta(hours=since)).replace(hour=0)
            is_within = now < start + timedelta(hours=since + length)
            if start.weekday() == day and is_within and start.date() not in holidays:
                yield now
                break


@pytest.mark.parametrize("seed", range(30))
def test_it_agrees_with_counting_the_hours(seed):
    draw = random.Random(seed)
    begin = datetime(2026, 3, draw.randint(1, 7), draw.randrange(24))
    shifts = [
        (draw.randrange(7), draw.randrange(24), draw.randint(1, 24))
        for _ in range(draw.randint(1, 8))
    ]
    holidays = [date(2026, 3, draw.randint(1, 20)) for _ in range(draw.randrange(9))]
    text = "; ".join(
        f"{DAYS[day]} {since}-{(since + length) % 24}" for day, since, length in shifts
    )
    calendar = Calendar(**Calendar("hours", begin, text, holidays).keywords())
    hours = list(working_hours(begin, shifts, holidays))
    times = np.arange(len(hours)) - sum(hour < begin for hour in hours)
    assert calendar.dates(times).tolist() == hours
    assert calendar.times(hours).tolist() == times.tolist()
    ends = calendar.dates(times[times >= 0] + 1, are_ends=True).tolist()
    assert ends == [hour + timedelta(hours=1) for hour in hours if hour >= begin]


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"begin": "soon"}, "the begin must be"),
        ({"begin": "2026-02-30"}, "no date"),
        ({"begin": "02/03/2026"}, "day or the month first"),
        ({"shifts": "8-16"}, "need a begin"),
        ({"begin": "8:00", "shifts": "Mon 8-16"}, "with a date"),
        ({"begin": "2026-03-02", "shifts": "Mon-Fri"}, "shifts must be"),
        ({"begin": "2026-03-02", "shifts": "Mon 8-26"}, "shifts must be"),
        ({"begin": "2026-03-02", "holidays": "Easter"}, "holidays must be"),
        ({"begin": "2026-03-02", "holidays": "2026-05-02..2026-05-01"}, "end before"),
    ],
)
def test_a_bad_calendar(keywords, words):
    with pytest.raises(InputError, match=words):
        bhfsp.Instance([[1]], [1], unit="hours", **keywords)


def test_a_plan_that_would_outlast_the_calendar():
    with pytest.raises(InputError, match="200 years"):
        Calendar("days", "2026-03-02", "Mon 8-9").text(10**6)


@pytest.mark.parametrize(
    "texts",
    [
        ["2026-03-02 14:30", "2026-03-25"],
        ["02.03.2026 14:30", "25.03.26"],
        ["02/03/2026 14:30", "25/03/2026"],
        ["3/2/2026 2:30 PM", "3/25/2026"],
        ["2026/3/2 14:30", "2026年3月25日"],
        ["2 Mar 2026 14:30", "March 25, 2026"],
    ],
)
def test_ways_to_write_a_date(texts):
    assert read_dates(texts, str) == {0: datetime(2026, 3, 2, 14, 30), 1: date(2026, 3, 25)}
