"""Whether a table has a row for each operation, and which of its columns hold what."""

from typing import NamedTuple

from bhfsp.files.instances.tables.evidence import has_units
from bhfsp.files.instances.tables.header import Heading
from bhfsp.files.sheets import Row, keyword, looks_numeric, rough_number, text_of, words
from bhfsp.instances import InputError, looks_dated, quoted

_STEPS = words.STEP | {"pos", "position"}
_NUMBERED_STAGES = {
    "stage",
    "stufe",
    "etape",
    "etapa",
    "fase",
    "工序",
    "工程",
    "阶段",
}  # unlike work centres
_OTHERS = words.QUANTITY.union(*words.FACTS.values())


class Routing(NamedTuple):
    job: int
    stage: int
    time: int
    step: int | None  # numbers that order a job's operations
    machine: int | None
    machines: int | None  # the stage's count
    unit: int | None


def routing_of(header: Row, top: list[Row]) -> Routing | None:
    """By its headings; and a job must have several rows, unless the stages have names."""
    body = [row for row in top if row.number > header.number]
    spellings = [{keyword(Heading.of(c).name), words.core_of(c)} - {""} for c in header.cells]

    def headed(*vocabularies: frozenset[str] | set[str]) -> list[int]:
        return [at for own in vocabularies for at, keys in enumerate(spellings) if keys & own]

    def is_numeric(column: int) -> bool:
        return all(looks_numeric(row.cell(column)) for row in body if row.cell(column) != "")

    job = next(iter(headed(words.FIRM_JOB, words.ORDER, words.NAME)), None)
    stations, steps, machines = headed(words.STATION), headed(_STEPS), headed(words.MACHINE)
    named = [at for at in stations + steps + headed({"variable"}) if not is_numeric(at)]
    stage = next(iter(named + stations + machines + headed(words.STEP)), None)
    if job is None or stage is None:
        return None
    jobs = [text_of(row.cell(job)) for row in body]
    units = headed(words.UNIT) or [at for at in range(len(spellings)) if has_units(body, at)]
    if stage in steps and is_numeric(stage):  # then names that come round job by job say more
        texts = (
            at for at in range(len(spellings)) if at not in (job, *units) and not is_numeric(at)
        )
        stage = next((at for at in texts if _comes_round(jobs, body, at)), stage)
    stages = [text_of(row.cell(stage)) for row in body]
    # In a wide table, a column such as `Station` may only say something about each job.
    cycles = len(set(zip(jobs, stages, strict=True))) > len(set(jobs)) and len(set(stages)) < len(
        body
    )
    if any(map(words.says_machines, jobs)) or (len(set(jobs)) == len(jobs) and is_numeric(stage)):
        return None
    counts = [
        at
        for at, cell in enumerate(header.cells)
        if words.says_machines(cell)
        and at not in machines
        and (words.surely_says_machines(cell) or all(rough_number(r.cell(at)) < 50 for r in body))
    ]
    taken = {job, *stations, *steps, *machines, *counts, *headed(_OTHERS)}
    free = [
        at for at in range(len(spellings)) if at not in taken and is_numeric(at) and spellings[at]
    ]
    time = _time_column(header, [at for at in headed(words.TIME) if at not in taken], free, cycles)
    if time is None:
        return None
    numbers = [at for at in [*steps, *headed(_NUMBERED_STAGES)] if is_numeric(at)]
    others = numbers, [at for at in machines if at != stage], counts, units
    return Routing(job, stage, time, *(next(iter(own), None) for own in others))


def _comes_round(jobs: list[str], body: list[Row], column: int) -> bool:
    cells = [text_of(row.cell(column)) for row in body]
    is_once_a_job = len(set(zip(jobs, cells, strict=True))) == len(body) > len(set(jobs))
    return is_once_a_job and len(set(cells)) < len(body) and not any(map(looks_dated, cells))


def _time_column(header: Row, known: list[int], free: list[int], cycles: bool) -> int | None:
    """Where the stages come round job by job, the only other column of numbers will do."""
    if known or not cycles:
        return next(iter(known), None)
    timed = [at for at in free if words.says_time(header.cell(at))]
    unknown = [at for at in free if not words.says_no_work(header.cell(at))]
    if len(choices := timed or unknown or free) > 1:
        names = " or ".join(quoted(header.cell(at)) for at in choices)
        raise InputError(
            f"it seems to have a row for each operation, whose time may be {names}; leave out all "
            "but one with --ignore, or if a row is a job, add --rows jobs"
        )
    return next(iter(choices), None)
