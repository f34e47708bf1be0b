"""What the columns of somebody's schedule hold, going by their headings."""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from bhfsp.files.sheets import keyword, keywords, words
from bhfsp.instances import InputError, quoted

# A field takes the first of its sets that has a column. The first set is what stored files rely on.
_HEADINGS = {
    "job": [
        keywords("job jobid jobno jobnumber jobindex 工件"),
        words.ORDER,
        words.NAME - {"jobname"},
    ],
    "job_name": [keywords("jobname")],
    "stage": [
        keywords("stage stageid stageno stagenumber stageindex 工序"),
        words.STATION - {"stagename"},
    ],
    "stage_name": [keywords("stagename")],
    "machine": [
        keywords("machine machineid machineno machinenumber machineindex machinename 机器"),
        words.MACHINE | keywords("resources resourceid resourcename equipment anlage 设备"),
    ],
    "start": [
        keywords("start starttime begin 开始"),
        keywords("""
            startdate starts startedat begintime from beginn anfang startzeit début inicio início
            inizio začátek начало 开始时间 開始 開始時刻 시작
        """),
    ],
    "end": [
        keywords("end endtime finish finishtime completion completiontime 结束"),
        keywords("""
            enddate finishdate ends stop to until ende endzeit fin fim fine konec koniec конец
            окончание 结束时间 終了 終了時刻 종료
        """),
    ],
    "departure": [keywords("departure departuretime depart leave"), keywords("departuredate")],
    "duration": [
        keywords("duration processingtime proctime dauer durée duración duração durata 工时")
    ],
    "idle": [keywords("idle")],
    "present": [keywords("present")],
    "mode": [keywords("mode")],
    "format": [keywords("format")],
}
_DERIVED = keywords("position blocked bufferwait setup unnamed0") | {""}  # from the other columns
_PLACES = keywords("station workstation workcenter workcentre arbeitsplatz poste 工位")
_FROM_TO = ("start", "from"), ("end", "to")
_TASK = keywords("task taskname")


class Columns(NamedTuple):
    """Cells by field, as a file has them. An empty cell is ""."""

    cells: dict[str, Sequence[Any]]
    place: Callable[[str, int], str]
    point_is_usual: bool = True
    is_ours: bool = False  # then its numbers are taken as they are
    others: Sequence[tuple[Any, Sequence[Any]]] = ()  # with their headings
    headings: Mapping[str, Any] = MappingProxyType({})  # of the fields
    may_be_milliseconds: bool = False  # as pandas writes dates and durations to JSON

    def has(self, field: str) -> bool:
        return any(cell != "" for cell in self.cells.get(field, ()))

    def filled(self, field: str) -> Sequence[Any]:
        cells = self.cells[field]
        if "" in cells:
            raise InputError(f"{self.place(field, cells.index(''))} is empty")
        return cells


def fields_of(headings: Sequence[Any]) -> dict[str, int]:
    """A `task` is the job, unless there is one; and then it is the stage."""
    keys, found = list(map(keyword, headings)), dict[str, int]()

    def take(field: str, *sets: frozenset[str]) -> None:
        columns = (at for own in sets for at, key in enumerate(keys) if key in own and key)
        if (column := next((at for at in columns if at not in found.values()), None)) is not None:
            found[field] = column

    for field, sets in _HEADINGS.items():
        take(field, *sets[: 1 if f"{field}name" in keys and field != "machine" else None])
    keys = list(map(words.core_of, headings))
    for field in "machine", "start", "end", "duration", "job", "stage":
        if not found.keys() & {field, f"{field}_name"}:
            take(field, *_HEADINGS[field])
    if "machine" not in found:  # beside a stage, a station is one of its machines
        take("machine", keywords("machines maschinen"), _PLACES)
    if [keys[found.get(field, 0)] == word for field, word in _FROM_TO if keys] == [False, True]:
        found.pop("end", None)  # without a `from`, it may be a place
    keys = list(map(keyword, headings))
    if not found.keys() & {"job", "job_name"}:
        take("job", _TASK)
    if not found.keys() & {"stage", "stage_name"}:
        take("stage", words.STEP)
    return found


def other_columns(headings: Sequence[Any], fields: dict[str, int]) -> list[int]:
    """Those that say more than the fields do."""
    unused = (at for at in range(len(headings)) if at not in fields.values())
    return [at for at in unused if keyword(headings[at]) not in _DERIVED]


def lacking(fields: dict[str, Any]) -> list[str]:
    """The stage may follow from the machine, and PyJobShop's jobs from the order of its tasks."""
    needs = {
        "job": {"job", "job_name", "mode"},
        "stage or machine": {"stage", "stage_name", "machine"},
        "start": {"start"},
    }
    return [need for need, own in needs.items() if not own & fields.keys()]


def header_error(headings: Sequence[Any]) -> InputError:
    missing, names = lacking(fields_of(headings)), [quoted(h) for h in headings[:20] if h != ""]
    if len(missing) == 3:
        return InputError("expected a header row with job, stage and start")
    return InputError(
        f"it has no column for the {' and none for the '.join(missing)}; head one so. "
        f"Its columns are {', '.join(names)}"
    )
