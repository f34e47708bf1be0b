"""The check by the shop's own rules. It takes O(n log n) for n operations."""

from collections.abc import Iterator

import numpy as np

from bhfsp.instances import Array
from bhfsp.validation.report import MAX_LISTED
from bhfsp.validation.scaled import Findings, ScaledSchedule


def check_rules(plan: ScaledSchedule, blocking: bool = True) -> Findings:
    """Without `blocking`, a job may wait off a machine."""
    rules = _Rules(plan)
    rules.each_operation_once()
    rules.each_operation_on_its_own()
    rules.no_wait_off_a_machine(blocking)
    rules.one_job_on_a_machine()
    rules.claimed_makespan()
    return rules.findings


def _first(wrong: Array) -> Array:
    return np.flatnonzero(wrong)[: MAX_LISTED + 1]


class _Rules:
    def __init__(self, plan: ScaledSchedule) -> None:
        self.plan, self.findings = plan, Findings("rules", plan)
        jobs, stages = plan.times.shape
        self.known = (
            (plan.job >= 1) & (plan.job <= jobs) & (plan.stage >= 1) & (plan.stage <= stages)
        )
        self.cell = np.where(self.known, (plan.job - 1) * stages + plan.stage - 1, 0)
        self.count = np.bincount(self.cell[self.known], minlength=plan.times.size)

    def _blame(self, row: int, constraint: int, fault: str, amount: int | None = None) -> None:
        plan = self.plan
        job, stage, machine = plan.job[row], plan.stage[row], plan.machine[row]
        message = f"{plan.job_label(job)} at {plan.machine_label(stage, machine)}, {fault}"
        self.findings.add(constraint, message, (job,), stage, machine, amount)

    def each_operation_once(self) -> None:
        plan, (jobs, stages) = self.plan, self.plan.times.shape
        size = f"{jobs} jobs and {plan.instance.num_stages} stages"
        for row in _first(~self.known):
            self._blame(row, 2, f"is not in the instance, which has {size}")
        for cell in _first(self.count != 1):
            job, stage = cell // stages + 1, cell % stages + 1
            how_often = f"{self.count[cell]} operations" if self.count[cell] else "no operation"
            message = f"{plan.job_label(job)} has {how_often} at {plan.stage_label(stage)}"
            self.findings.add(2, message, (job,), stage)

    def each_operation_on_its_own(self) -> None:
        plan, time = self.plan, self.plan.time
        machines = np.array(plan.problem.machines)[self.cell % plan.problem.num_stages]
        for row in _first(self.known & ((plan.machine < 1) | (plan.machine > machines))):
            self._blame(row, 2, f"is on no machine of that stage, which has {machines[row]}")
        for row in _first(plan.start < -plan.tolerance):
            self._blame(
                row, 5, f"starts at {time(plan.start[row])}, before time 0", -plan.start[row]
            )
        due, taken = plan.times.ravel()[self.cell], plan.end - plan.start
        for row in _first(self.known & (np.abs(taken - due) > plan.tolerance)):
            fault = f"works for {time(taken[row])}, but its time is {time(due[row])}"
            self._blame(row, 5 if plan.stage[row] == 1 else 7, fault, abs(taken[row] - due[row]))
        for row in _first(plan.end - plan.departure > plan.tolerance):
            fault = (
                f"departs at {time(plan.departure[row])}, before it ends at {time(plan.end[row])}"
            )
            self._blame(row, 8, fault, plan.end[row] - plan.departure[row])

    def no_wait_off_a_machine(self, blocking: bool) -> None:
        plan, time = self.plan, self.plan.time
        row_of = np.zeros(plan.times.size, np.int64)
        row_of[self.cell[self.known]] = np.flatnonzero(self.known)
        row_of, single = row_of.reshape(plan.times.shape), self.count.reshape(plan.times.shape) == 1
        both = single[:, :-1] & single[:, 1:]
        here, following = row_of[:, :-1][both], row_of[:, 1:][both]
        wait = plan.start[following] - plan.departure[here]
        for index in _first((np.abs(wait) if blocking else -wait) > plan.tolerance):
            row, amount = here[index], abs(wait[index])
            what = "waits off a machine" if wait[index] > 0 else "is at two stages"
            fault = (
                f"departs at {time(plan.departure[row])} and starts at the next stage at "
                f"{time(plan.start[following[index]])}: it {what} for {time(amount)}"
            )
            self._blame(row, 7, fault, amount)

    def one_job_on_a_machine(self) -> None:
        plan, time = self.plan, self.plan.time
        for one, other in self._overlaps():
            if self.findings.is_full(6):
                break
            pair = [one, other]
            amount = plan.departure[pair].min() - plan.start[pair].max()
            if amount <= 0:  # a zero time within another job's stay
                amount = (plan.departure[pair] - plan.start[pair[::-1]]).min()
            first, second = (
                f"{plan.job_label(plan.job[row])} "
                f"from {time(plan.start[row])} to {time(plan.departure[row])}"
                for row in pair
            )
            stage, machine = plan.stage[one], plan.machine[one]
            message = (
                f"{plan.machine_label(stage, machine)}, holds {first} and {second}: "
                f"they overlap by {time(amount)}"
            )
            self.findings.add(6, message, tuple(plan.job[pair]), stage, machine, amount)

    def _overlaps(self) -> Iterator[tuple[int, int]]:
        """Pairs of operations of which each starts before the other departs."""
        plan = self.plan
        # By midpoint, a zero time sorts to the right side of its neighbours despite small errors.
        order = np.lexsort((plan.start + plan.departure, plan.machine, plan.stage))
        stage, machine = plan.stage[order], plan.machine[order]
        same = (stage[1:] == stage[:-1]) & (machine[1:] == machine[:-1])
        clash = same & (plan.departure[order[:-1]] - plan.start[order[1:]] > plan.tolerance)
        group = np.concatenate([[0], np.cumsum(~same)])
        for crowded in np.unique(group[1:][clash]):
            rows = order[np.searchsorted(group, crowded) : np.searchsorted(group, crowded, "right")]
            start, departure = plan.start[rows], plan.departure[rows] - plan.tolerance
            for index, row in enumerate(rows):
                later = slice(index + 1, None)
                meets = (start[later] < departure[index]) & (start[index] < departure[later])
                for other in rows[later][meets]:
                    yield row, other

    def claimed_makespan(self) -> None:
        plan = self.plan
        if plan.claimed is not None and abs(plan.claimed - plan.makespan) > plan.tolerance:
            true, claimed = plan.time(plan.makespan), plan.time(plan.claimed)
            message = f"the makespan is {true}, not {claimed} as claimed"
            self.findings.add(9, message, amount=abs(plan.claimed - plan.makespan))
