"""The running of a solve: what a method is given, what it reports, and the result."""

from bhfsp.solving.budget import UNLIMITED, Budget, Interrupted, paper_seconds
from bhfsp.solving.result import (
    RESULT_FORMAT,
    Progress,
    Result,
    operation_records,
    relative_gap,
    summary_of,
)
from bhfsp.solving.standing import Bound, Standing
from bhfsp.solving.task import Outcome, Task, WarmStart

__all__ = [
    "RESULT_FORMAT",
    "UNLIMITED",
    "Bound",
    "Budget",
    "Interrupted",
    "Outcome",
    "Progress",
    "Result",
    "Standing",
    "Task",
    "WarmStart",
    "operation_records",
    "paper_seconds",
    "relative_gap",
    "summary_of",
]
