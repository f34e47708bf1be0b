"""The check by the shop's own rules. It takes O(n log n) for n operations."""

from collections.abc import Iterator

import numpy as np

from bhfsp.instances import Array, successions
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
    rules.allowed_machines()
    rules.room_for_setups()
    rules.no_start_before_release()
    rules.no_work_in_downtime()
    return rules.findings


def _first(wrong: Array) -> Array:
    return np.flatnonzero(wrong)[: MAX_LISTED + 1]


class _Rules:
    def __init__(self, plan: ScaledSchedule) -> None:
        self.plan, self.findings = plan, Findings("rules", plan)
        self.count = np.bincount(plan.cell[plan.is_wanted], minlength=plan.problem.times.size)

    def _blame(self, row: int, constraint: int, fault: str, amount: int | None = None) -> None:
        plan = self.plan
        job, stage, machine = plan.job[row], plan.stage[row], plan.machine[row]
        message = f"{plan.job_label(job)} at {plan.machine_label(stage, machine)}, {fault}"
        self.findings.add(constraint, message, (job,), stage, machine, amount)

    def each_operation_once(self) -> None:
        plan, (jobs, stages) = self.plan, self.plan.problem.times.shape
        size = f"{jobs} jobs and {plan.instance.num_stages} stages"
        for row in _first(~plan.is_known):
            self._blame(row, 2, f"is not in the instance, which has {size}")
        for row in _first(plan.is_known & ~plan.is_wanted):
            self._blame(row, 2, "is at a stage that this job skips")
        for cell in _first(self.count != plan.problem.visits.ravel()):
            job, stage = cell // stages + 1, cell % stages + 1
            how_often = f"{self.count[cell]} operations" if self.count[cell] else "no operation"
            message = f"{plan.job_label(job)} has {how_often} at {plan.stage_label(stage)}"
            self.findings.add(2, message, (job,), stage)

    def each_operation_on_its_own(self) -> None:
        plan, time = self.plan, self.plan.time
        machines = np.array(plan.problem.machines)[plan.cell % plan.problem.num_stages]
        for row in _first(plan.is_known & ((plan.machine < 1) | (plan.machine > machines))):
            self._blame(row, 2, f"is on no machine of that stage, which has {machines[row]}")
        for row in _first(plan.start < -plan.tolerance):
            self._blame(
                row, 5, f"starts at {time(plan.start[row])}, before time 0", -plan.start[row]
            )
        due, taken = plan.work, plan.end - plan.start
        for row in _first(
            plan.is_wanted & plan.is_allowed & (np.abs(taken - due) > plan.tolerance)
        ):
            fault = f"works for {time(taken[row])}, but its time is {time(due[row])}"
            self._blame(row, 5 if plan.stage[row] == 1 else 7, fault, abs(taken[row] - due[row]))
        for row in _first(plan.end - plan.departure > plan.tolerance):
            fault = (
                f"departs at {time(plan.departure[row])}, before it ends at {time(plan.end[row])}"
            )
            self._blame(row, 8, fault, plan.end[row] - plan.departure[row])

    def no_wait_off_a_machine(self, blocking: bool) -> None:
        plan, time = self.plan, self.plan.time
        here, following = successions(plan.problem.visits, plan.schedule)
        single = (self.count[plan.cell[here]] == 1) & (self.count[plan.cell[following]] == 1)
        wait = plan.start[following] - plan.departure[here]
        blocks = blocking & ~np.isin(plan.stage[following] - 1, [*plan.problem.features.unlimited])
        for index in _first(single & (np.where(blocks, np.abs(wait), -wait) > plan.tolerance)):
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
        order = plan.order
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

    def allowed_machines(self) -> None:
        for row in _first(~self.plan.is_allowed):
            self._blame(row, 10, "is on a machine that this job may not use")

    def room_for_setups(self) -> None:
        plan, time, order = self.plan, self.plan.time, self.plan.order
        if not plan.problem.features.setups:
            return
        before = np.roll(order, 1)
        follows = (plan.stage[before] == plan.stage[order]) & (
            plan.machine[before] == plan.machine[order]
        )
        follows[:1] = False
        ready = plan.departure[before] * follows + plan.setup[order]
        lack = ready - plan.start[order]
        for index in _first((plan.setup[order] > 0) & (lack > plan.tolerance)):
            row, other = order[index], plan.job_label(plan.job[before[index]])
            after = f"after {other}" if follows[index] else "for its first job"
            fault = (
                f"starts at {time(plan.start[row])}, but the machine's setup of "
                f"{time(plan.setup[row])} {after} lasts until {time(ready[index])}"
            )
            self._blame(row, 11, fault, lack[index])

    def no_start_before_release(self) -> None:
        plan, problem = self.plan, self.plan.problem
        job = plan.cell // problem.num_stages
        is_first = plan.is_wanted & (plan.stage - 1 == problem.visits.argmax(axis=1)[job])
        release = plan.from_ticks(problem.release[job])
        for row in _first(is_first & (release > 0) & (release - plan.start > plan.tolerance)):
            start, earliest = plan.time(plan.start[row]), plan.time(release[row])
            fault = f"starts at {start}, before its release at {earliest}"
            self._blame(row, 12, fault, release[row] - plan.start[row])

    def no_work_in_downtime(self) -> None:
        plan, time = self.plan, self.plan.time
        owner = (plan.stage << 32) + plan.machine.clip(0, 2**31)
        by_owner = np.argsort(owner, kind="stable")
        owners = owner[by_owner]
        for (stage, machine), periods in plan.problem.features.downtime.items():
            key = (stage + 1 << 32) + machine + 1
            rows = by_owner[np.searchsorted(owners, key) : np.searchsorted(owners, key, "right")]
            start, end, periods = plan.start[rows], plan.end[rows], plan.from_ticks(periods)
            since, until = periods[
                np.searchsorted(periods[:-1, 1], start + plan.tolerance, "right")
            ].T
            depth = np.minimum(until - start, end - since)
            for index in _first(depth > plan.tolerance):
                fault = (
                    f"works from {time(start[index])} to {time(end[index])}, but the machine is "
                    f"down from {time(since[index])} to {time(until[index])}"
                )
                self._blame(rows[index], 13, fault, depth[index])
