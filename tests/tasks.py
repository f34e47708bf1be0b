"""A solver's view of an instance, for the tests that go below `solve`."""

from bhfsp.instances.problem import Problem
from bhfsp.solving.budget import Budget
from bhfsp.solving.standing import Standing
from bhfsp.solving.task import Task


def task_of(instance, incumbent=None, vectors=True, objective="makespan", **budget):
    problem = Problem.of(instance, objective)
    return Task(problem, Budget(**budget), Standing(incumbent), vectors=vectors)


def schedule_of(instance, timetable):
    return timetable.schedule(Problem.of(instance), instance.scale)
