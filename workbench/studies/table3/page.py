"""Table 3 as one page that works offline."""

from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template

from bhfsp.charts import chart_scripts, script_json
from bhfsp.studies.runs import Record
from bhfsp.studies.store import Store
from bhfsp.studies.table3.document import Document
from bhfsp.studies.table3.gantts import row_gantts
from bhfsp.studies.table3.overview import Figure, makespans_figure, seconds_figure
from bhfsp.studies.table3.protocol import Row
from bhfsp.studies.table3.tables import table3_tables


def table3_page(
    document: Document, rows: Sequence[Row], records: dict[str, Record], store: Store
) -> str:
    ours, theirs = table3_tables(document)
    overview = [makespans_figure(document), seconds_figure(document)] if document["rows"] else []
    return Template((files("bhfsp.studies.table3") / "page.html").read_text("utf-8")).substitute(
        machines=escape("; ".join(document["machines"])),
        ours=ours.html(),
        overview="\n".join(map(_chart, overview)) or "<p>No row is finished.</p>",
        schedules="\n".join(_section(row, records, store) for row in rows),
        theirs=theirs.html(),
        plotly=chart_scripts(),
    )


def _section(row: Row, records: dict[str, Record], store: Store) -> str:
    instance = row.instance
    size = f"{instance.num_jobs} jobs, {instance.num_stages} stages"
    heading = f"<h3>{escape(str(instance.name))} <small>{size}</small></h3>"
    if not row.is_finished(records):
        return f"<section>{heading}<p>Unfinished. The same command goes on from here.</p></section>"
    figures = "\n".join(
        f"<figure><figcaption>{escape(caption)}</figcaption>{_chart(figure)}</figure>"
        for caption, figure in row_gantts(row, records, store)
    )
    return f'<section>{heading}<div class="pair">{figures}</div></section>'


def _chart(figure: Figure | None) -> str:
    """The page's script draws each figure into the element before it."""
    if figure is None:
        return ""
    place = f'<div class="chart" style="height: {figure["layout"]["height"]}px"></div>'
    return f'{place}<script type="application/json">{script_json(figure)}</script>'
