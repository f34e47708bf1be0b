"""An instance as solvers see it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from bhfsp.instances.errors import InputError
from bhfsp.instances.features import FORBIDDEN_TIME, Features
from bhfsp.instances.instance import Instance
from bhfsp.instances.limits import MAX_TOTAL_TICKS
from bhfsp.instances.objective import Objective
from bhfsp.instances.ticks import Array


@dataclass(frozen=True, eq=False)
class Problem:
    """Whole ticks, and no names. A buffer of b places is a stage of b machines and zero times.

    Jobs, stages and machines count from 0.
    """

    times: Array  # job × stage: the least on any machine, and 0 for a skip
    machines: tuple[int, ...]
    buffer_stages: tuple[int, ...] = ()
    features: Features = field(default_factory=Features)
    objective: Objective = field(default_factory=Objective)

    @staticmethod
    def of(instance: Instance, objective: str = "makespan") -> "Problem":
        problem = replace(
            _with_buffer_stages(instance), objective=Objective.of(instance, objective)
        )
        if problem.objective.is_sum and problem.worst_value > MAX_TOTAL_TICKS:
            raise InputError(
                f"the {objective} could reach {problem.worst_value:.2e} units of the last decimals "
                f"of the times and weights; the limit is {MAX_TOTAL_TICKS:.0e}. Round them"
            )
        return problem

    @staticmethod
    def without_buffers(instance: Instance) -> "Problem":
        """The instance's own stages alone. An unlimited buffer is no stage, and so stays."""
        return Problem(instance.ticks, instance.machines, (), instance.features)

    def __post_init__(self) -> None:
        times = np.ascontiguousarray(self.times, np.int64).view()
        times.flags.writeable = False
        object.__setattr__(self, "times", times)

    @property
    def num_jobs(self) -> int:
        return len(self.times)

    @property
    def num_stages(self) -> int:
        return len(self.machines)

    @property
    def is_plain(self) -> bool:
        """Whether it is the paper's problem."""
        return not self.features.names and not self.objective.is_sum

    @property
    def users_stages(self) -> Array:
        """Where each of the instance's own stages stands."""
        return np.delete(np.arange(self.num_stages), self.buffer_stages)

    @cached_property
    def are_alike(self) -> Array:
        """For each stage, whether its machines differ in neither times nor downtime."""
        unlike = [*self.features.machine_times, *(stage for stage, _ in self.features.downtime)]
        return ~np.isin(np.arange(self.num_stages), unlike)

    @property
    def usable_machines(self) -> Array:
        """The machine counts, without the machines that no job could ever need."""
        most = np.where(self.are_alike, self.num_jobs, self.machines)
        return np.minimum(self.machines, most).astype(np.int64)

    @property
    def visits(self) -> Array:
        visits = self.features.visits
        return np.ones(self.times.shape, bool) if visits is None else visits

    @property
    def release(self) -> Array:
        release = self.features.release
        return np.zeros(self.num_jobs, np.int64) if release is None else release

    @cached_property
    def following(self) -> Array:
        """Job × stage: the next stage that the job visits, or else the number of stages."""
        own = np.where(self.visits, np.arange(self.num_stages), self.num_stages)
        onward = np.minimum.accumulate(own[:, ::-1], axis=1)[:, ::-1]
        return np.column_stack([onward[:, 1:], np.full(self.num_jobs, self.num_stages)])

    @cached_property
    def blocks(self) -> Array:
        """Job × stage: whether the job holds its machine until it starts at its next stage."""
        return self.visits & ~np.isin(self.following, [*self.features.unlimited, self.num_stages])

    def times_at(self, stage: int, machines: int | None = None) -> Array:
        """Job × machine, with `FORBIDDEN_TIME` also for a job that skips the stage."""
        if stage in self.features.machine_times:
            return self.features.machine_times[stage]
        own = self.times[:, stage]
        if self.features.visits is not None:
            own = np.where(self.features.visits[:, stage], own, FORBIDDEN_TIME)
        return np.broadcast_to(own[:, None], (self.num_jobs, machines or self.machines[stage]))

    def times_on(self, machine: Array) -> Array:
        """Job × stage, for the given machines."""
        times = self.times.copy() if self.features.machine_times else self.times
        for stage, rows in self.features.machine_times.items():
            times[:, stage] = rows[np.arange(self.num_jobs), machine[:, stage]].clip(min=0)
        return times

    def job_setups(self, stage: int) -> Array:
        """From job × to job, and a last row for a machine's first job."""
        family = self.features.family
        assert family is not None
        return self.features.setups[stage][np.append(family, -1)][:, family]

    def least_setups(self, stage: int) -> Array:
        """For each job, the least after any other that visits the stage; 0 if there is none."""
        family, matrix = self.features.family, self.features.setups[stage][:-1]
        assert family is not None
        counts = np.bincount(family[self.visits[:, stage]], minlength=len(matrix))
        is_possible = counts[:, None] > np.eye(len(matrix))
        least = np.where(is_possible, matrix, matrix.max()).min(axis=0)
        return (least * is_possible.any(axis=0))[family]

    @cached_property
    def horizon(self) -> int:
        """No schedule ends later in which each operation is as early as the orders allow."""
        features, work = self.features, self.times.sum(axis=0)
        for stage, rows in features.machine_times.items():
            work[stage] = rows.max(axis=1).clip(min=0).sum()
        for stage, matrix in features.setups.items():
            work[stage] += matrix.max(axis=0)[features.family][self.visits[:, stage]].sum()
        total, begin = int(work.sum()), int(self.release.max())
        for since, until in sorted(r for rows in features.downtime.values() for r in rows.tolist()):
            begin = max(begin, until) if since < begin + total else begin
        return begin + total

    @property
    def worst_value(self) -> int:
        """The objective if all jobs end at the horizon."""
        ends = np.full(self.num_jobs, self.horizon)
        return self.objective.cost(ends) if self.objective.is_sum else self.horizon

    @cached_property
    def kinds(self) -> Array:
        """A number for each job, from 0 in order. Jobs of one kind could trade places."""
        features, objective = self.features, self.objective
        facts = features.visits, features.family, features.release, objective.due, objective.weights
        known = [each for each in facts if each is not None and len(each)]
        rows = np.column_stack([self.times, *features.machine_times.values(), *known])
        numbers: dict[bytes, int] = {}
        return np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in rows])

    @property
    def against_a_mirror(self) -> list[str]:
        """The names of what keeps it from having a mirror."""
        objective = [f"the objective {self.objective.name}"] * self.objective.is_sum
        return self.features.against_a_mirror(self.num_stages) + objective

    @cached_property
    def mirror(self) -> "Problem":
        """The stages in reverse. Turning time round makes its schedules into ours."""
        assert not self.against_a_mirror
        buffer_stages = tuple(self.num_stages - 1 - stage for stage in self.buffer_stages[::-1])
        features = self.features.mirrored(self.num_stages)
        return Problem(self.times[:, ::-1], self.machines[::-1], buffer_stages, features)

    def seen_from(self, mirrored: bool) -> "Problem":
        return self.mirror if mirrored else self


def _with_buffer_stages(instance: Instance) -> Problem:
    """A job visits a buffer if it comes from some stage, and goes to the one behind the buffer."""
    own = Problem.without_buffers(instance)
    places = {s: n for s, n in enumerate(instance.buffers, 1) if isinstance(n, int) and n}
    if not places:
        return own
    behind, visits = list(places), instance.features.visits
    if visits is not None:
        arrives = visits & (visits.cumsum(axis=1) > 1)
        visits = np.insert(visits, behind, arrives[:, behind], axis=1)
    stages = np.arange(own.num_stages)
    positions = (stages + np.searchsorted(behind, stages, "right")).tolist()
    counts = [min(count, own.num_jobs) for count in places.values()]
    return Problem(
        np.insert(own.times, behind, 0, axis=1),
        tuple(np.insert(own.machines, behind, counts).tolist()),
        tuple(positions[stage] - 1 for stage in behind),
        replace(own.features.with_stages_at(positions), visits=visits),
    )
