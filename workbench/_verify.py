"""`verify`: checks a schedule in whatever form it comes."""

from typing import Any, NamedTuple

from bhfsp.instances._document import read_document
from bhfsp.instances._instance import Instance
from bhfsp.instances._result import Result
from bhfsp.instances._schedule import Schedule
from bhfsp.validation._report import Report
from bhfsp.validation._verify import check


class Claim(NamedTuple):
    schedule: Schedule
    makespan: float | None = None


def load_claim(instance: Instance, source: Any) -> Claim:
    source = source.schedule if isinstance(source, Result) else source
    return (
        Claim(source) if isinstance(source, Schedule) else Claim(*read_document(instance, source))
    )


def verify(
    instance: Instance,
    schedule: Any,
    *,
    makespan: float | None = None,
    milp: bool | None = None,
    tolerance: float | None = None,
) -> Report:
    """Checks a schedule by the shop's rules and, where that is quick, by the paper's MILP."""
    claim = load_claim(instance, schedule)
    makespan = claim.makespan if makespan is None else makespan
    return check(instance, claim.schedule, makespan=makespan, milp=milp, tolerance=tolerance)
