"""Two checks of a schedule that share no code with any solver."""

from bhfsp.validation.checks import verify_schedule
from bhfsp.validation.figures import fails_only_by_blocking, stage_figures
from bhfsp.validation.report import Report, StageFigures, Violation
from bhfsp.validation.scaled import tolerance_for

__all__ = [
    "Report",
    "StageFigures",
    "Violation",
    "fails_only_by_blocking",
    "stage_figures",
    "tolerance_for",
    "verify_schedule",
]
