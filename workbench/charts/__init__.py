"""Gantt charts: pictures for a paper, and a page for a browser."""

from bhfsp.charts.fonts import text_style
from bhfsp.charts.formats import check_chart
from bhfsp.charts.gantt import gantt
from bhfsp.charts.layout import Layout
from bhfsp.charts.page import chart_scripts, plotly_figure, plotly_text, script_json

__all__ = [
    "Layout",
    "chart_scripts",
    "check_chart",
    "gantt",
    "plotly_figure",
    "plotly_text",
    "script_json",
    "text_style",
]
