"""Which charts can be drawn, known before solving and without importing a plotting library."""

from pathlib import Path

from bhfsp.files import FORBIDDEN, FilePath, check_writable
from bhfsp.instances import (
    MAX_CHART_MACHINES,
    MAX_CHART_OPERATIONS,
    InputError,
    Instance,
    Problem,
    quoted,
)


def check_chart(instance: Instance, path: FilePath | None) -> None:
    if path is not None:
        if Path(path).suffix.lower() not in (".png", ".svg", ".pdf", ".html"):
            raise InputError(
                f"cannot write {path}: a chart's name must end in .png, .svg, .pdf or .html"
            )
        if Path(path).suffix.lower() == ".svg":
            _check_svg_names(instance, path)
        check_writable(path)
    problem = Problem.of(instance)
    for count, limit, what in (
        (problem.times.size, MAX_CHART_OPERATIONS, "operations"),
        (problem.usable_machines[problem.users_stages].sum(), MAX_CHART_MACHINES, "machines"),
    ):
        if count > limit:
            raise InputError(f"the chart would have {count:,} {what}; the limit is {limit:,}")


def _check_svg_names(instance: Instance, path: FilePath) -> None:
    lists = instance.job_names, instance.stage_names, instance.families
    for name in (str(instance.name), *(name for names in lists for name in names or ())):
        if found := FORBIDDEN.search(name):
            raise InputError(
                f"cannot write {path}: SVG cannot hold the character U+{ord(found[0]):04X} in the "
                f"name {quoted(name)}; remove it, or write .png, .pdf or .html"
            )
