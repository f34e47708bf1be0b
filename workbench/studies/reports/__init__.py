"""A study's report: its scores and statistics, as tables and figures."""

from bhfsp.studies.reports.report import write_report

__all__ = ["write_report"]
