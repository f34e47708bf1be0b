"""An instance from its file's parts, the tables beside it, and the user's options."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from bhfsp.files.instances.downtime import parse_downtime
from bhfsp.files.instances.parsed import Parsed
from bhfsp.files.instances.setups import SetupTables
from bhfsp.files.instances.sides import Side
from bhfsp.files.sheets import Grid, Notation
from bhfsp.instances import InputError, Instance, Places, beyond_plain


class Beside(NamedTuple):
    """A table of setups or of downtime."""

    grid: Grid
    origin: str
    title: str = ""  # of its sheet


class Overrules(NamedTuple):
    machines: Sequence[int] | None
    buffers: Sequence[Places] | str | None
    beside: Mapping[str, list[Beside]]
    notation: Notation


def assemble(parsed: Parsed, overrules: Overrules, name: str) -> Instance:
    counts = parsed.machines if overrules.machines is None else overrules.machines
    if counts is None and parsed.needs_machines:
        stages = f"{len(parsed.stage_names)} " if isinstance(parsed.stage_names, list) else ""
        lacking = "machines" if parsed.layout == "JSON" else "row `machines`"
        raise InputError(
            f"it has no {lacking}; add one, or count those of its {stages}stages with --machines"
        )

    def made(features: Mapping[str, Any]) -> Instance:
        return Instance(
            parsed.times,
            [1] * parsed.times.shape[1] if counts is None else counts,
            buffers=parsed.buffers if overrules.buffers is None else overrules.buffers,
            job_names=parsed.job_names,
            stage_names=parsed.stage_names,
            name=name,
            **features,
        )

    instance, notes = made(parsed.features), list[str]()
    if overrules.beside:
        instance = made(_with_tables(parsed, instance, overrules, notes))
    features = f", with {', '.join(names)}" if (names := beyond_plain(instance)) else ""
    instance.layout = "; ".join(filter(None, [parsed.layout and parsed.layout + features, *notes]))
    return instance


def _with_tables(
    parsed: Parsed, line: Instance, overrules: Overrules, notes: list[str]
) -> dict[str, Any]:
    features = dict(parsed.features)

    @contextmanager
    def side(kind: str, table: Beside) -> Iterator[Side]:
        notes.append(f"{kind} from {table.origin}")
        try:
            yield Side(table.grid, line, overrules.notation, parsed.unit)
        except InputError as error:
            raise InputError(f"the {kind} in {table.origin}: {error}") from None

    if "setups" in overrules.beside:
        numbers = [str(number) for number in parsed.rows or range(1, line.num_jobs + 1)]
        tables = SetupTables(
            families := line.families or line.job_names or numbers, line.num_stages
        )
        for table in overrules.beside["setups"]:
            with side("setups", table) as own:
                tables.add(own, table.title)
        features |= {"setups": None, "first_setups": None, **tables.keywords()}
        features |= {"families": families} if len(tables.names) < line.num_jobs else {}
        notes += tables.notes
    if "downtime" in overrules.beside:
        features["downtime"] = []
        for table in overrules.beside["downtime"]:
            with side("downtime", table) as own:
                features["downtime"] += parse_downtime(own)
    return features
