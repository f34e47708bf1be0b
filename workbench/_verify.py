"""`verify`: checks a schedule or a job sequence, in whatever form it comes."""

from dataclasses import replace
from typing import Any

from bhfsp.instances._buffers import with_buffer_stages
from bhfsp.instances._cells import Notation
from bhfsp.instances._claim import Claim
from bhfsp.instances._errors import InputError, non_negative
from bhfsp.instances._instance import Instance, check_instance
from bhfsp.instances._read_claim import ClaimReader
from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import plain
from bhfsp.proof._load import load_bound
from bhfsp.proof._pairs import pair_bound
from bhfsp.validation._evidence import tolerance_for
from bhfsp.validation._figures import fails_only_by_blocking, stage_figures
from bhfsp.validation._report import Report, Violation
from bhfsp.validation._verify import check


def verify(
    instance: Instance,
    schedule: Any,
    *,
    makespan: float | None = None,
    milp: bool | None = None,
    tolerance: float | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    unit: str | None = None,
) -> Report:
    """Checks a schedule by the shop's rules and, where that is quick, by the paper's MILP.

    `schedule` is a `Schedule`, a `Result`, a file, a result document, a list of operations, a
    pandas table or a job sequence. `makespan` is a claim to check too. `milp` forces or skips the
    second check. The last four options are as in `read`.
    """
    check_instance(instance)
    tolerance = tolerance_for(instance, tolerance)
    claim = ClaimReader(instance, tolerance, Notation(decimal, unit), sheet, encoding).read(
        schedule
    )
    if makespan is not None:
        claim = claim._replace(makespan=non_negative(makespan, "the claimed makespan"))
    if claim.schedule is None:
        report = _check_sequence(instance, claim, milp, tolerance)
    else:
        report = check(
            instance, claim.schedule, makespan=claim.makespan, milp=milp, tolerance=tolerance
        )
    line = with_buffer_stages(instance)
    bound = max(load_bound(line), pair_bound(line), key=lambda bound: bound.ticks)
    return replace(
        report,
        notes=claim.notes + report.notes,
        blocking_only=fails_only_by_blocking(instance, report, claim.has_own_machines),
        lower_bound=instance._time(bound.ticks),
        bound_source=bound.source,
        stages=stage_figures(instance, report) if report.feasible else (),
    )


def _check_sequence(
    instance: Instance, claim: Claim, milp: bool | None, tolerance: float
) -> Report:
    """Checks the decoding that comes closest to the claim, or without one, the shorter."""
    from bhfsp.heuristics._decode import DIRECTIONS, decode

    try:
        decoded = {way: decode(instance, claim.sequence, way) for way in DIRECTIONS}  # type: ignore[arg-type]
    except InputError as fault:
        return Report(0, ("rules",), (Violation("rules", 2, str(fault)),), tolerance, Schedule([]))
    way = min(decoded, key=lambda way: abs(decoded[way].makespan - (claim.makespan or 0)))
    report = check(instance, decoded[way], milp=milp, tolerance=tolerance)
    both = " and ".join(f"{schedule.makespan} {way}" for way, schedule in decoded.items())
    note = f"The sequence decodes to {both}; the {way} schedule is checked."
    error = 0 if claim.makespan is None else abs(claim.makespan - report.makespan)
    if claim.makespan is not None and error > tolerance:
        message = f"the sequence decodes to {both}, not {plain(claim.makespan)} as claimed"
        violation = Violation("rules", 9, message, amount=plain(round(error, 9)))
        report = replace(report, violations=(*report.violations, violation))
    return replace(report, notes=(note, *report.notes))
