"""Gantt charts: pictures for a paper, and a page for a browser."""
