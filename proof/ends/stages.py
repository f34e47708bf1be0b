"""A stage's m machines have m·Cmax of time, for their work and for what they lose at both ends."""

import math

from bhfsp.instances import Problem
from bhfsp.jit import run, stop_flag
from bhfsp.proof.ends.opening import Opening
from bhfsp.proof.load import stage_loads
from bhfsp.solving import UNLIMITED, Bound, Task

_STAGES_TRIED = 4
_MOST_JOBS = 10  # at each end
_MOST_BANS = 4
_FIRST_WORK, _BRIEF_WORK = 20_000, 300_000


class _Stage:
    """Its cases are pairs of a first and a last opening. Every schedule fits one of them."""

    def __init__(self, problem: Problem, stage: int) -> None:
        self.machines = int(problem.usable_machines[stage])
        self.load, mirrored = int(problem.times[:, stage].sum()), problem.num_stages - 1 - stage
        # The two openings must not overlap in time.
        most = (problem.num_jobs + 1) // 2 if stage and mirrored else problem.num_jobs
        most = problem.num_jobs // 2 if self.machines == 1 else most
        self.places = min(most, max(_MOST_JOBS, self.machines + 2), 62)
        ends = (problem, stage), (problem.mirror, mirrored)
        self.cases = [tuple(Opening(*end, self.places) for end in ends)]

    def makespan(self, waste: int) -> int:
        return -(-(self.load + waste) // self.machines)

    @property
    def weakest(self) -> tuple[Opening, ...]:
        return min(self.cases, key=lambda case: sum(end.floor for end in case))

    @property
    def bound(self) -> int:
        return self.makespan(sum(end.floor for end in self.weakest))

    def open_ends(self, bound: int) -> list[Opening]:
        """Those that could still take this stage's bound above the given one."""
        while True:
            first, last = case = self.weakest
            is_hopeful = self.makespan(first.ceiling + last.ceiling) > bound
            open_ends = [end for end in case if is_hopeful and end.floor < end.ceiling]
            # On a single machine, a job is not both among the first and among the last.
            shared = {
                job: first.jobs.index(job) + last.jobs.index(job)
                for job in first.jobs
                if job in last.jobs and self.machines == 1
            }
            may_split = shared and len(first.banned) + len(last.banned) < _MOST_BANS
            if not may_split or (open_ends and min(shared.values()) > 1):
                return open_ends
            job = min(shared, key=shared.__getitem__)
            self.cases.remove(case)
            self.cases += [(first.without(job), last), (first, last.without(job))]


class Ends:
    """Raises the bound by the busiest stages, and gives the most work to the highest."""

    source = "first and last jobs"

    def __init__(self, task: Task) -> None:
        self.task, self.work, loads = task, 0, stage_loads(task.problem)
        self._typical = max(float(task.problem.times.mean()), 1)
        busiest = sorted(range(len(loads)), key=lambda stage: -loads[stage])[:_STAGES_TRIED]
        # The ends seldom add more than a few operations' time, so other stages are not worth a try.
        hopeful = [stage for stage in busiest if loads[stage] + 4 * self._typical > max(loads)]
        stages = (_Stage(task.problem, stage) for stage in hopeful)
        self._stages = [stage for stage in stages if stage.places >= stage.machines]

    @property
    def is_spent(self) -> bool:
        return not self._stages

    def describe(self) -> str:
        return self.source

    def advance(self, work: float, affordable: float = math.inf) -> None:
        """Does about so much work, unless the task is over first."""
        task, until = self.task, self.work + work
        while self.work < until and not task.is_over and (todo := self._most_promising()):
            stop, target = stop_flag(), task.standing.incumbent or UNLIMITED
            share = int(min(max(_FIRST_WORK, todo[0][1].work // 4), (until - self.work) + 1000))
            todo = todo[: 1 if share < _BRIEF_WORK else task.budget.threads]
            calls, before = [], [end.work for _, end in todo]
            for stage, end in todo:
                other = sum(each.floor for each in stage.weakest) - end.floor
                enough = stage.machines * (target - 1) + 1 - stage.load - other
                calls.append(end.plan(task.budget, stop, enough, share))
            run(task.budget, stop, calls, is_brief=share < _BRIEF_WORK)
            for (stage, end), done in zip(todo, before, strict=True):
                self.work += end.work - done
                task.standing.proved(Bound(stage.bound, self.source))

    def _most_promising(self) -> list[tuple[_Stage, Opening]]:
        bound = self.task.standing.bound.ticks
        todo = [(stage, end) for stage in self._stages for end in stage.open_ends(bound)]
        self._stages = list(dict.fromkeys(stage for stage, _ in todo))

        def urgency(stage: _Stage, end: Opening) -> float:
            return math.log(end.work + _FIRST_WORK) + 10 * (bound - stage.bound) / self._typical

        return sorted(todo, key=lambda pair: urgency(*pair))


def compile_ends_ahead(task: Task) -> None:
    Opening(task.problem, 0, 1).compile_ahead(task.budget)
