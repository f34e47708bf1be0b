"""An instance as solvers see it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bhfsp.instances.instance import Instance
from bhfsp.instances.ticks import Array


@dataclass(frozen=True, eq=False)
class Problem:
    """Whole ticks, no names, and no buffers: b places are a stage of b machines and zero times.

    Jobs, stages and machines count from 0.
    """

    times: Array  # job × stage
    machines: tuple[int, ...]
    buffer_stages: tuple[int, ...] = ()

    @staticmethod
    def of(instance: Instance) -> "Problem":
        machines, buffer_stages = [instance.machines[0]], []
        for places, count in zip(instance.buffers, instance.machines[1:], strict=True):
            if places:
                buffer_stages.append(len(machines))
                machines.append(min(places, instance.num_jobs))
            machines.append(count)
        if not buffer_stages:
            return Problem.without_buffers(instance)
        times = np.insert(instance.ticks, np.flatnonzero(instance.buffers) + 1, 0, axis=1)
        return Problem(times, tuple(machines), tuple(buffer_stages))

    @staticmethod
    def without_buffers(instance: Instance) -> "Problem":
        """The instance's own stages alone."""
        return Problem(instance.ticks, instance.machines)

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
    def users_stages(self) -> Array:
        """Where each of the instance's own stages stands."""
        return np.delete(np.arange(self.num_stages), self.buffer_stages)

    @property
    def usable_machines(self) -> Array:
        """The machine counts, without the machines that no job could ever need."""
        return np.minimum(self.machines, self.num_jobs).astype(np.int64)

    @cached_property
    def mirror(self) -> "Problem":
        """The stages in reverse. Turning time round makes its schedules into ours."""
        buffer_stages = tuple(self.num_stages - 1 - stage for stage in self.buffer_stages[::-1])
        return Problem(self.times[:, ::-1], self.machines[::-1], buffer_stages)

    def seen_from(self, mirrored: bool) -> "Problem":
        return self.mirror if mirrored else self
