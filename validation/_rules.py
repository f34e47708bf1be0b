"""The check by the shop's own rules. It takes O(n log n) for n operations."""

from collections.abc import Iterator

import numpy as np

from bhfsp.instances._ticks import Array
from bhfsp.validation._evidence import Evidence, Findings
from bhfsp.validation._report import MAX_LISTED


def check_rules(evidence: Evidence, blocking: bool = True) -> Findings:
    """Without `blocking`, a job may wait off a machine."""
    rules = _Rules(evidence)
    rules.each_operation_once()
    rules.each_operation_on_its_own()
    rules.no_wait_off_a_machine(blocking)
    rules.one_job_on_a_machine()
    rules.claimed_makespan()
    return rules.findings


def _first(wrong: Array) -> Array:
    return np.flatnonzero(wrong)[: MAX_LISTED + 1]


class _Rules:
    def __init__(self, evidence: Evidence) -> None:
        self.e, self.findings = evidence, Findings("rules", evidence)
        e, (jobs, stages) = evidence, evidence.times.shape
        self.known = (e.job >= 1) & (e.job <= jobs) & (e.stage >= 1) & (e.stage <= stages)
        self.cell = np.where(self.known, (e.job - 1) * stages + e.stage - 1, 0)
        self.count = np.bincount(self.cell[self.known], minlength=e.times.size)

    def _blame(self, row: int, constraint: int, fault: str, amount: int | None = None) -> None:
        e = self.e
        job, stage, machine = e.job[row], e.stage[row], e.machine[row]
        message = f"{e.job_label(job)} at {e.machine_label(stage, machine)}, {fault}"
        self.findings.add(constraint, message, (job,), stage, machine, amount)

    def each_operation_once(self) -> None:
        e, (jobs, stages) = self.e, self.e.times.shape
        size = f"{jobs} jobs and {e.users_instance.num_stages} stages"
        for row in _first(~self.known):
            self._blame(row, 2, f"is not in the instance, which has {size}")
        for cell in _first(self.count != 1):
            job, stage = cell // stages + 1, cell % stages + 1
            how_often = f"{self.count[cell]} operations" if self.count[cell] else "no operation"
            message = f"{e.job_label(job)} has {how_often} at {e.stage_label(stage)}"
            self.findings.add(2, message, (job,), stage)

    def each_operation_on_its_own(self) -> None:
        e, time = self.e, self.e.time
        machines = np.array(e.instance.machines)[self.cell % e.instance.num_stages]
        for row in _first(self.known & ((e.machine < 1) | (e.machine > machines))):
            self._blame(row, 2, f"is on no machine of that stage, which has {machines[row]}")
        for row in _first(e.start < -e.tolerance):
            self._blame(row, 5, f"starts at {time(e.start[row])}, before time 0", -e.start[row])
        due, taken = e.times.ravel()[self.cell], e.end - e.start
        for row in _first(self.known & (np.abs(taken - due) > e.tolerance)):
            fault = f"works for {time(taken[row])}, but its time is {time(due[row])}"
            self._blame(row, 5 if e.stage[row] == 1 else 7, fault, abs(taken[row] - due[row]))
        for row in _first(e.end - e.departure > e.tolerance):
            fault = f"departs at {time(e.departure[row])}, before it ends at {time(e.end[row])}"
            self._blame(row, 8, fault, e.end[row] - e.departure[row])

    def no_wait_off_a_machine(self, blocking: bool) -> None:
        e, time = self.e, self.e.time
        row_of = np.zeros(e.times.size, np.int64)
        row_of[self.cell[self.known]] = np.flatnonzero(self.known)
        row_of, single = row_of.reshape(e.times.shape), self.count.reshape(e.times.shape) == 1
        both = single[:, :-1] & single[:, 1:]
        here, following = row_of[:, :-1][both], row_of[:, 1:][both]
        wait = e.start[following] - e.departure[here]
        for index in _first((np.abs(wait) if blocking else -wait) > e.tolerance):
            row, amount = here[index], abs(wait[index])
            what = "waits off a machine" if wait[index] > 0 else "is at two stages"
            fault = (
                f"departs at {time(e.departure[row])} and starts at the next stage at "
                f"{time(e.start[following[index]])}: it {what} for {time(amount)}"
            )
            self._blame(row, 7, fault, amount)

    def one_job_on_a_machine(self) -> None:
        e, time = self.e, self.e.time
        for one, other in self._overlaps():
            if self.findings.is_full(6):
                break
            pair = [one, other]
            amount = e.departure[pair].min() - e.start[pair].max()
            if amount <= 0:  # a zero time within another job's stay
                amount = (e.departure[pair] - e.start[pair[::-1]]).min()
            first, second = (
                f"{e.job_label(e.job[row])} from {time(e.start[row])} to {time(e.departure[row])}"
                for row in pair
            )
            stage, machine = e.stage[one], e.machine[one]
            message = (
                f"{e.machine_label(stage, machine)}, holds {first} and {second}: "
                f"they overlap by {time(amount)}"
            )
            self.findings.add(6, message, tuple(e.job[pair]), stage, machine, amount)

    def _overlaps(self) -> Iterator[tuple[int, int]]:
        """Pairs of operations of which each starts before the other departs."""
        e = self.e
        # By midpoint, a zero time sorts to the right side of its neighbours despite small errors.
        order = np.lexsort((e.start + e.departure, e.machine, e.stage))
        stage, machine = e.stage[order], e.machine[order]
        same = (stage[1:] == stage[:-1]) & (machine[1:] == machine[:-1])
        clash = same & (e.departure[order[:-1]] - e.start[order[1:]] > e.tolerance)
        group = np.concatenate([[0], np.cumsum(~same)])
        for crowded in np.unique(group[1:][clash]):
            rows = order[np.searchsorted(group, crowded) : np.searchsorted(group, crowded, "right")]
            start, departure = e.start[rows], e.departure[rows] - e.tolerance
            for index, row in enumerate(rows):
                later = slice(index + 1, None)
                meets = (start[later] < departure[index]) & (start[index] < departure[later])
                for other in rows[later][meets]:
                    yield row, other

    def claimed_makespan(self) -> None:
        e = self.e
        if e.claimed is not None and abs(e.claimed - e.makespan) > e.tolerance:
            message = f"the makespan is {e.time(e.makespan)}, not {e.time(e.claimed)} as claimed"
            self.findings.add(9, message, amount=abs(e.claimed - e.makespan))
