"""What a solve minimises."""

from typing import NamedTuple

import numpy as np

from bhfsp.instances.errors import InputError, one_of
from bhfsp.instances.features import NO_DUE_DATE
from bhfsp.instances.instance import Instance
from bhfsp.instances.ticks import Array, to_ticks

OBJECTIVES = "makespan", "tardiness", "flow_time"
_NOTHING = np.zeros(0, np.int64)


class Objective(NamedTuple):
    """The makespan, or else the sum over the jobs of weight · max(0, completion − due).

    Flow time is that sum with each job due at its release.
    """

    name: str = "makespan"
    due: Array = _NOTHING  # in ticks
    weights: Array = _NOTHING  # whole numbers
    weight_scale: int = 1  # by which they were multiplied

    @staticmethod
    def of(instance: Instance, name: str) -> "Objective":
        if one_of(name, "the objective", OBJECTIVES) == "makespan":
            return Objective()
        given = np.array([instance.weights or [1] * instance.num_jobs], float)
        [weights], scale = to_ticks(given, lambda _, job: f"job {job + 1}")
        if name == "flow_time":
            release = instance.features.release
            return Objective(name, 0 * weights if release is None else release, weights, scale)
        if ((due := due_ticks(instance)) == NO_DUE_DATE).all():
            raise InputError("the objective tardiness needs due dates, but no job has one")
        return Objective(name, due, weights, scale)

    @property
    def is_sum(self) -> bool:
        return self.name != "makespan"

    @property
    def content(self) -> tuple[object, ...]:
        """Equal for equal objectives."""
        return self.name, self.due.tobytes(), self.weights.tobytes(), self.weight_scale

    def cost(self, completions: Array) -> int:
        """Of a sum. It is exact at any size."""
        return int(np.maximum(completions - self.due, 0).astype(object) @ self.weights.tolist())


def due_ticks(instance: Instance) -> Array:
    dates = instance.due or [None] * instance.num_jobs
    return np.array([NO_DUE_DATE if due is None else round(due * instance.scale) for due in dates])


def unused_by(objective: str, instance: Instance) -> list[str]:
    """A note on what the user gave for another objective, if there is any."""
    has_due = any(due is not None for due in instance.due or ())
    if has_due and objective != "tardiness":
        return [f"The objective {objective} does not use the due dates; tardiness does."]
    if instance.weights and objective == "makespan":
        return ["The objective makespan does not use the weights; flow_time and tardiness do."]
    return []
