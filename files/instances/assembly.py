"""An instance from its file's parts, the tables beside it, and the user's options."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from bhfsp.files.instances.downtime import parse_downtime
from bhfsp.files.instances.moments import A_DAYS_LENGTH
from bhfsp.files.instances.parsed import Parsed
from bhfsp.files.instances.setups import SetupTables
from bhfsp.files.instances.sides import Side
from bhfsp.files.instances.tables import Choices
from bhfsp.files.sheets import Grid, unit_named
from bhfsp.instances import InputError, Instance, Places, beyond_plain, quoted


class Beside(NamedTuple):
    """A table of setups or of downtime."""

    grid: Grid
    origin: str
    title: str = ""  # of its sheet


class Overrules(NamedTuple):
    machines: Sequence[int] | None
    buffers: Sequence[Places] | str | None
    beside: Mapping[str, list[Beside]]
    choices: Choices

    def over(self, calendar: Mapping[str, Any]) -> "Overrules":
        """With a file's own unit and calendar, where the user has given none."""
        notation, dating = self.choices.notation, self.choices.dating
        unit = calendar.get("unit")
        if unit and notation.unit and (unit_named(unit) or unit) != notation.unit:
            raise InputError(
                f"it says that its times are in {unit}, but --unit says {notation.unit}"
            )
        choices = self.choices._replace(
            notation=notation._replace(unit=notation.unit or unit_named(unit) or unit).checked(),
            dating={key: calendar.get(key) if own is None else own for key, own in dating.items()},
        )
        return self._replace(choices=choices)


def assemble(parsed: Parsed, overrules: Overrules, name: str) -> Instance:
    counts = parsed.machines if overrules.machines is None else overrules.machines
    if counts is None and parsed.needs_machines:
        if parsed.layout == "JSON":
            raise InputError("it has no machines; add them, or count them with --machines")
        names = parsed.stage_names or ()
        raise InputError(
            "it has no row `machines`; add one, or give the counts with --machines. Its "
            f"{len(names)} stages seem to be {', '.join(map(quoted, names[:30]))}; if not, add "
            "--stage-columns, or --rows stages if they are down the side"
        )

    def made(features: Mapping[str, Any]) -> Instance:
        return Instance(
            parsed.times,
            [1] * parsed.times.shape[1] if counts is None else counts,
            buffers=parsed.buffers if overrules.buffers is None else overrules.buffers,
            job_names=parsed.job_names,
            stage_names=parsed.stage_names,
            name=name,
            unit=overrules.choices.notation.unit or parsed.unit,
            **overrules.choices.dating,
            **features,
        )

    instance, notes = made(parsed.features), list(parsed.notes)
    if overrules.beside:
        instance = made(_with_tables(parsed, instance, overrules, notes))
    if instance.calendar and instance.calendar.shifts and instance.unit == "days":
        notes.append(A_DAYS_LENGTH)
    origins = [f"{kind} from {t.origin}" for kind, own in overrules.beside.items() for t in own]
    features = f", with {', '.join(names)}" if (names := beyond_plain(instance)) else ""
    instance.layout = "; ".join(
        filter(None, [parsed.layout and parsed.layout + features, *origins])
    )
    instance.notes = tuple(dict.fromkeys(notes))
    return instance


def _with_tables(
    parsed: Parsed, line: Instance, overrules: Overrules, notes: list[str]
) -> dict[str, Any]:
    features = dict(parsed.features)

    @contextmanager
    def side(kind: str, table: Beside) -> Iterator[Side]:
        notes.extend(table.grid.notes)
        try:
            yield Side(table.grid, line, overrules.choices.notation, notes, table.title)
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
