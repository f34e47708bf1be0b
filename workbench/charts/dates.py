"""Real dates on a time axis that shows only working time."""

import numpy as np

from bhfsp.instances import Calendar

_STEPS = 1, 10, 60, 300, 900, 3600, 21_600, 43_200, 86_400, 604_800, 2_419_200  # seconds
_MOST = 3000


def date_ticks(calendar: Calendar, earliest: float, horizon: float) -> list[tuple[float, str]]:
    """Times with their dates, the roundest first. A chart takes those that it has room for."""
    first, last = calendar.dates(np.array([earliest, horizon])).astype("datetime64[s]").astype(int)
    times = [np.zeros(1), calendar.breaks(horizon)[:_MOST]]
    for step in _STEPS[::-1]:
        if (last - first) // step <= _MOST:
            dates = np.arange(-(-first // step) * step, last + 1, step).astype("datetime64[s]")
            own = calendar.times(dates.tolist())
            times.append(own[calendar.dates(own) == dates])  # those in working hours
    ticks = np.array(list(dict.fromkeys(np.concatenate(times).round(9).tolist())))
    texts = calendar.texts(calendar.dates(ticks))
    short = (text.removesuffix(":00") if text.count(":") == 2 else text for text in texts)
    return [(time, _on_two_lines(text)) for time, text in zip(ticks.tolist(), short, strict=True)]


def spaced(ticks: list[tuple[float, str]], room: float) -> list[tuple[float, str]]:
    chosen: list[tuple[float, str]] = []
    for tick in ticks:
        if all(abs(tick[0] - other[0]) >= room for other in chosen):
            chosen.append(tick)
    return sorted(chosen)


def _on_two_lines(text: str) -> str:
    day, _, clock = text.rpartition(" ")
    return f"{clock}\n{day}".strip()
