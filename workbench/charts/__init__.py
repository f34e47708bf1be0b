"""Gantt charts: pictures for a paper, and a page for a browser."""

from bhfsp.charts.fonts import text_style
from bhfsp.charts.formats import check_chart
from bhfsp.charts.gantt import gantt

__all__ = ["check_chart", "gantt", "text_style"]
