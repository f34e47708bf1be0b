"""Which charts can be drawn, known before solving and without importing a plotting library."""

from pathlib import Path

from bhfsp.instances._buffers import with_buffer_stages
from bhfsp.instances._errors import InputError
from bhfsp.instances._files import FilePath, check_writable
from bhfsp.instances._instance import Instance
from bhfsp.instances._limits import MAX_CHART_MACHINES, MAX_CHART_OPERATIONS


def check_chart(instance: Instance, path: FilePath | None) -> None:
    if path is not None:
        if Path(path).suffix.lower() not in (".png", ".svg", ".pdf", ".html"):
            raise InputError(
                f"cannot write {path}: a chart's name must end in .png, .svg, .pdf or .html"
            )
        check_writable(path)
    for count, limit, what in (
        (with_buffer_stages(instance).ticks.size, MAX_CHART_OPERATIONS, "operations"),
        (instance._usable_machines().sum(), MAX_CHART_MACHINES, "machines"),
    ):
        if count > limit:
            raise InputError(f"the chart would have {count:,} {what}; the limit is {limit:,}")
