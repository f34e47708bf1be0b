"""`gantt`: draws a schedule, feasible or not."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from bhfsp.charts.formats import check_chart
from bhfsp.charts.layout import Layout
from bhfsp.files import FilePath, replacing, write_text
from bhfsp.instances import InputError, Instance, check_instance
from bhfsp.validation import Report
from bhfsp.verification import verify

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def gantt(
    instance: Instance, schedule: Any, path: FilePath | None = None, *, ax: "Axes | None" = None
) -> "Axes | None":
    """Draws a Gantt chart with blocked time hatched and violations outlined in red.

    `schedule` is anything that `verify` takes, or its report. `path` ends in .png, .svg, .pdf or
    .html. Returns the matplotlib axes, which are `ax` or new ones; for .html, None.
    With neither `path` nor `ax`, a notebook shows the chart.
    """
    check_instance(instance)
    check_chart(instance, path)
    report = schedule if isinstance(schedule, Report) else verify(instance, schedule, milp=False)
    layout = Layout(instance, report)
    if path is not None and Path(path).suffix.lower() == ".html":
        from bhfsp.charts.page import format_page

        if ax is not None:
            raise InputError("a page is not drawn on matplotlib axes; leave out ax")
        write_text(path, format_page(layout))
        return None

    from bhfsp.charts.fonts import text_style
    from bhfsp.charts.notebook import show_in_notebook
    from bhfsp.charts.picture import draw, new_axes

    with text_style(
        [layout.title, *layout.products, *(instance.job_names or ()), *(instance.stage_names or ())]
    ):
        axes = new_axes(layout) if ax is None else ax
        draw(layout, axes)
        figure = axes.get_figure(root=True)
        if figure and path is not None:
            with replacing(path) as scratch:
                figure.savefig(scratch, format=scratch.suffix[1:].lower())
        elif figure and ax is None:
            show_in_notebook(figure)
    return axes
