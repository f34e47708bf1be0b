"""`verify`: checks a schedule in whatever form it comes."""

from bhfsp.instances._document import read_document
from bhfsp.instances._files import FilePath
from bhfsp.instances._instance import Instance
from bhfsp.instances._schedule import Schedule
from bhfsp.validation._report import Report
from bhfsp.validation._verify import check


def verify(
    instance: Instance,
    schedule: Schedule | FilePath,
    *,
    makespan: float | None = None,
    milp: bool | None = None,
    tolerance: float | None = None,
) -> Report:
    """Checks a schedule by the shop's rules and, where that is quick, by the paper's MILP."""
    if not isinstance(schedule, Schedule):
        schedule, claimed = read_document(instance, schedule)
        makespan = claimed if makespan is None else makespan
    return check(instance, schedule, makespan=makespan, milp=milp, tolerance=tolerance)
