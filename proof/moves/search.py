"""Layer after layer of moves. One that does not fit the memory is searched piece by piece."""

import math
from dataclasses import dataclass

import numpy as np

from bhfsp.instances import Array, Problem, Timetable, in_unit
from bhfsp.jit import ready, run, stop_flag
from bhfsp.proof.moves.bounds import new_scratch
from bhfsp.proof.moves.expand import Bench, expand
from bhfsp.proof.moves.fronts import COUNT, CURSOR, WORK, bytes_a_state, new_fronts
from bhfsp.proof.moves.states import first_state, plant_of
from bhfsp.solving import Bound, Task

_MOST_JOBS, _MOST_MACHINES, _MOST_OPERATIONS = 30, 200, 400
_LEAST_CAPACITY, _GROWTH = 2000, 4
_WORK_A_CALL, _BRIEF_WORK = 5_000, 100_000
_HOPEFUL_OPERATIONS = 40


def fits_moves(problem: Problem) -> bool:
    return (
        problem.num_jobs <= _MOST_JOBS
        and problem.usable_machines.sum() <= _MOST_MACHINES
        and problem.visits.sum() <= _MOST_OPERATIONS
    )


@dataclass
class _Layer:
    states: Array
    links: Array
    cursor: int = 0  # the states before it have had all their children


class MoveSearch:
    """Proves the incumbent optimal, or finds a better schedule: `timetable`."""

    def __init__(self, task: Task, memory: int) -> None:
        self.task, self.memory, self.work = task, memory, 0
        self.timetable: Timetable | None = None
        self._plant, self._depth = plant_of(task.problem), int(task.problem.visits.sum())
        self._root = first_state(task.problem, self._plant)
        self._stack = [_Layer(self._root[None], self._root[:0])]
        self._bench: Bench | None = None
        self._worst = task.problem.worst_value

    @property
    def is_spent(self) -> bool:
        return not self._stack or self.task.standing.is_closed

    @property
    def _limit(self) -> int:
        incumbent = self.task.standing.incumbent
        return self._worst if incumbent is None else min(incumbent - 1, self._worst)

    def work_to_go(self) -> float:
        """The middle layers are the widest. Before them there is little to go by."""
        progress = len(self._stack) / self._depth
        if any(len(layer.states) for layer in self._stack[:-1]):
            return math.inf
        is_hopeful = self._depth <= _HOPEFUL_OPERATIONS or progress > 0.3
        return self.work / max(progress, 0.01) ** 2 if is_hopeful else math.inf

    def describe(self) -> str:
        width = max((len(layer.states) for layer in self._stack), default=0)
        limit = in_unit(self._limit, self.task.value_scale)
        return f"trying {limit}: layer {len(self._stack)}/{self._depth}, {width:,} wide"

    def advance(self, work: float, affordable: float = math.inf) -> None:
        until, budget = self.work + work, self.task.budget
        while self.work < until and not self.is_spent and budget.remaining:
            parent, stop = self._stack[-1], stop_flag()
            bench = self._bench or self._new_bench(_GROWTH * len(parent.states))
            facts, before = bench.fronts.facts, int(bench.fronts.facts[WORK])
            quota = before + int(min(until - self.work, 2**60)) + 1
            call = ready(
                budget, expand, self._plant, parent.states, bench, stop, self._limit, quota
            )
            is_brief = min(quota - before, 200 * len(parent.states)) < _BRIEF_WORK
            [is_full] = run(budget, stop, [call], is_brief=is_brief)
            self.work += int(facts[WORK]) - before + _WORK_A_CALL
            capacity = len(bench.fronts.states)
            if is_full and (facts[CURSOR] == parent.cursor or 2 * capacity < self._room):
                self._bench = bench = None  # type: ignore[assignment]
                self._new_bench(_GROWTH * capacity, 2 * capacity)
            elif is_full or facts[CURSOR] == len(parent.states):
                self._end_layer(bench)

    @property
    def _room(self) -> int:
        """How many states the next layer may have. It leaves room for those below it."""
        used = sum(layer.states.nbytes + layer.links.nbytes for layer in self._stack)
        return (self.memory - used) // 3 // bytes_a_state(self._root)

    def _new_bench(self, wanted: int, least: int = _LEAST_CAPACITY) -> Bench:
        fronts = new_fronts(self._root, max(min(wanted, self._room), least))
        fronts.facts[CURSOR] = self._stack[-1].cursor
        self._bench = Bench(fronts, new_scratch(self._plant), +self._root)
        return self._bench

    def _end_layer(self, bench: Bench) -> None:
        fronts, parent, at, self._bench = bench.fronts, self._stack[-1], self._plant.at, None
        parent.cursor, count = int(fronts.facts[CURSOR]), fronts.facts[COUNT]
        if parent.cursor == len(parent.states):
            parent.states, parent.cursor = parent.states[:0].copy(), 0
        layer = _Layer(fronts.states[:count], fronts.links[:count])
        if len(self._stack) < self._depth:
            self._stack.append(layer)
        else:
            self._keep_best(layer)
        while self._stack and not len(self._stack[-1].states):
            self._stack.pop()
        bounds = (each.states[each.cursor :, at.bound] for each in self._stack)
        least = min(
            (b.min(initial=self._limit + 1, where=b >= 0) for b in bounds), default=math.inf
        )
        self.task.standing.proved(Bound(int(min(least, self._limit + 1)), "branch and bound"))

    def _keep_best(self, last: _Layer) -> None:
        at, problem = self._plant.at, self.task.problem
        values = last.states[:, at.value]
        good = np.flatnonzero((last.states[:, at.bound] >= 0) & (values <= self._limit))
        if not len(good):
            return
        index, moves = good[values[good].argmin()], list[list[int]]()
        for layer in last, *self._stack[:0:-1]:
            index, *move = layer.links[index].tolist()
            moves.insert(0, move)
        machine, start, turn = np.zeros((3, *problem.times.shape), np.int64)
        stages = [iter(np.flatnonzero(visits)) for visits in problem.visits]
        for number, (job, own, begins) in enumerate(moves):
            place = job, next(stages[job])
            machine[place], start[place], turn[place] = own, begins, number
        self.timetable = Timetable.from_starts(problem, machine, start, turn)
        self.task.found(self.timetable)
