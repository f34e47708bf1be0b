"""Which charts can be drawn, known before solving and without importing a plotting library."""

from pathlib import Path

from bhfsp.instances._buffers import with_buffer_stages
from bhfsp.instances._errors import InputError, quoted
from bhfsp.instances._files import FilePath, check_writable
from bhfsp.instances._instance import Instance
from bhfsp.instances._limits import MAX_CHART_MACHINES, MAX_CHART_OPERATIONS
from bhfsp.instances._xml_text import FORBIDDEN


def check_chart(instance: Instance, path: FilePath | None) -> None:
    if path is not None:
        if Path(path).suffix.lower() not in (".png", ".svg", ".pdf", ".html"):
            raise InputError(
                f"cannot write {path}: a chart's name must end in .png, .svg, .pdf or .html"
            )
        if Path(path).suffix.lower() == ".svg":
            _check_svg_names(instance, path)
        check_writable(path)
    for count, limit, what in (
        (with_buffer_stages(instance).ticks.size, MAX_CHART_OPERATIONS, "operations"),
        (instance._usable_machines().sum(), MAX_CHART_MACHINES, "machines"),
    ):
        if count > limit:
            raise InputError(f"the chart would have {count:,} {what}; the limit is {limit:,}")


def _check_svg_names(instance: Instance, path: FilePath) -> None:
    for name in (str(instance.name), *(instance.job_names or ()), *(instance.stage_names or ())):
        if found := FORBIDDEN.search(name):
            raise InputError(
                f"cannot write {path}: SVG cannot hold the character U+{ord(found[0]):04X} in the "
                f"name {quoted(name)}; remove it, or write .png, .pdf or .html"
            )
