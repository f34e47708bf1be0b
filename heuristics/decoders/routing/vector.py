"""The decoder for any real line: each job in turn takes its way through all of its stages.

Machines differ, so each keeps its own free time and last family. At each stage a job takes the
machine with the least completion + setup + time. The last two terms keep it off a machine that is
free but wasteful. Of equal ones it takes the lowest number.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any, NamedTuple, Self

import numpy as np

from bhfsp.heuristics.decoders.batch import Batch
from bhfsp.heuristics.decoders.decoder import RELEASE, Decoder
from bhfsp.heuristics.decoders.routing.scalar import columns_of, plant_of, route_all, score_routes
from bhfsp.heuristics.decoders.routing.tables import Downtime, Setups
from bhfsp.instances import Array, Problem, Timetable
from bhfsp.jit import (
    Function,
    Memory,
    Value,
    Variables,
    capped_sum,
    maximum,
    minimum,
    run_to_the_end,
    where,
)
from bhfsp.solving import Budget


class Stage(NamedTuple):
    column: int  # of its first machine's times
    is_unequal: bool  # then each machine has a column
    has_gaps: bool  # some job may not use some machine
    has_skips: bool


class _Visit(NamedTuple):
    machine: Value
    start: Value
    end: Value
    happens: Value | None


@dataclass(frozen=True)
class Routing(Decoder):
    """A state is each machine's free time, the last family of each that has setups, and the
    makespan so far. The last column is the job's family."""

    stages: tuple[Stage, ...] = ()
    setups: Setups = field(default_factory=Setups)
    downtime: Downtime = field(default_factory=Downtime)

    keeps_order = True

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        return not problem.is_plain

    @classmethod
    def fitted(cls, problem: Problem, horizon: int, largest_bias: int = 0) -> Self:
        largest = int(problem.usable_machines.max())
        decoder, stages, column = super().fitted(problem, horizon, largest), [], 0
        for stage in range(problem.num_stages):
            is_unequal, times = stage in problem.features.machine_times, problem.times_at(stage)
            has_skips = not problem.visits[:, stage].all()
            stages.append(Stage(column, is_unequal, bool(times.min() < 0), has_skips))
            column += times.shape[1] if is_unequal else 1
        setups, downtime = Setups.of(problem, decoder.bits), Downtime.of(problem, decoder.bits)
        return replace(decoder, stages=tuple(stages), setups=setups, downtime=downtime)

    @staticmethod
    def columns(problem: Problem) -> Array:
        family = problem.features.family
        return np.column_stack(
            [columns_of(problem), 0 * problem.release if family is None else family]
        )

    @staticmethod
    def scalar(problem: Problem) -> tuple[Any, Any]:
        return score_routes, plant_of(problem)

    @staticmethod
    def timetable(
        budget: Budget, problem: Problem, sequence: Array, mirrored: bool, bias: Array | None = None
    ) -> Timetable:
        """The mirror only hands out the machines, to which the jobs are then pinned."""
        machine, start = np.zeros((2, *problem.times.shape), np.int64)
        pins = machine[:0] if bias is None else bias
        if mirrored:
            run_to_the_end(
                budget, route_all, plant_of(problem.mirror), +sequence, pins, machine, start
            )
            pins, sequence = machine[:, ::-1] + 1, sequence[::-1]
        run_to_the_end(budget, route_all, plant_of(problem), +sequence, pins, machine, start)
        turn = np.broadcast_to(np.argsort(sequence)[:, None], machine.shape)
        return Timetable.from_starts(problem, machine, start, turn)

    @cached_property
    def width(self) -> int:
        last = self.stages[-1]
        return last.column + (self.machines[-1] if last.is_unequal else 1) + 1

    def empty_times(self) -> list[int]:
        marked = sum(self.machines[stage] for stage in self.setups.stages)
        return [0] * sum(self.machines) + [self.setups.first_mark] * marked + [0]

    def lay_out(self, problem: Problem, more_rows: int = 0) -> Array:
        """The setups and the downtime follow the jobs' rows."""
        behind = np.concatenate([self.setups.lay_out(problem), self.downtime.lay_out(problem)])
        table = super().lay_out(problem, len(behind) // self.lookup.row_bytes + 1 + more_rows)
        table[self.table_rows :].ravel()[: len(behind)] = behind
        return table

    def step(
        self, f: Function, table: Memory, state: list[Value], job: Value, moves: Batch | None = None
    ) -> list[Value]:
        """The state after one more job."""
        free, rest = self.by_stage(state), iter(state[sum(self.machines) :])
        marks = {s: [next(rest) for _ in range(self.machines[s])] for s in self.setups.stages}
        makespan, *cost = rest
        *times, family = self.columns_of(f, table, job)
        behind = table.of(8) + self.table_rows * self.lookup.row_bytes
        ready = self.date(f, table, RELEASE, job) if self.has_release else makespan.like(0)
        setups = self.setups.read(f, behind, marks, family)
        periods, visits = behind + self.setups.bytes, []
        for s in range(len(self.machines)):
            pin = self.pin(f, table, s, job, moves)
            visit = self._visit(f, periods, s, ready, free[s], times, setups.get(s), pin)
            ready = visit.end if visit.happens is None else where(visit.happens, visit.end, ready)
            visits.append(visit)
        onward = ready.like(0)  # when it starts at its next stage, if it holds a machine until then
        for s, visit in reversed(list(enumerate(visits))):
            departure, mark = maximum(visit.end, onward), self.setups.mark(family)
            for number in range(self.machines[s]):
                free[s][number] = self._if_chosen(s, visit, number, departure, free[s][number])
                if s in marks:
                    marks[s][number] = self._if_chosen(s, visit, number, mark, marks[s][number])
            held = onward.like(0) if s in self.unlimited else visit.start
            onward = held if visit.happens is None else where(visit.happens, held, onward)
        cost = [self.charge(f, table, so_far, job, ready) for so_far in cost]
        kept = (value for stage in (*free, *marks.values()) for value in stage)
        return [*kept, maximum(makespan, ready), *cost]

    def pin(
        self, f: Function, table: Memory, stage: int, job: Value, moves: Batch | None
    ) -> Value | None:
        """The machine, from 1, that the job must take if it may."""
        return None

    def _visit(
        self,
        f: Function,
        periods: Memory,
        s: int,
        ready: Value,
        free: list[Value],
        columns: list[Value],
        setups: list[Value] | None,
        pin: Value | None,
    ) -> _Visit:
        stage, options = self.stages[s], list[tuple[Value, ...]]()
        times = [columns[stage.column + number * stage.is_unequal] for number in range(len(free))]
        if stage.has_gaps:
            gap = 256**self.time_bytes - 1
            times = [where(time.equals(gap), time.like(self.largest), time) for time in times]
        for number, time in enumerate(times):
            prepared = capped_sum(free[number], setups[number]) if setups else free[number]
            start = self.downtime.cleared(f, periods, s, number, maximum(ready, prepared), time)
            end = capped_sum(start, time)
            cost = capped_sum(end, capped_sum(time, setups[number]) if setups else time)
            if pin is not None:
                is_pinned = pin.equals(number + 1) & (time < self.largest)
                cost = where(is_pinned, cost.like(0), capped_sum(cost, 1))
            options.append((cost, end.like(number), start, end))

        def better(one: tuple[Value, ...], other: tuple[Value, ...]) -> tuple[Value, ...]:
            wins, pairs = other[0] < one[0], zip(one[1:], other[1:], strict=True)
            return minimum(one[0], other[0]), *(where(wins, new, old) for old, new in pairs)

        _, machine, start, end = reduce(better, options)
        if not stage.has_skips:
            return _Visit(machine, start, end, None)
        happens = reduce(minimum, times) < self.largest
        return _Visit(where(happens, machine, self.largest), start, end, happens)

    def _if_chosen(self, s: int, visit: _Visit, number: int, new: Value, old: Value) -> Value:
        is_sure = self.machines[s] == 1 and visit.happens is None
        return new if is_sure else where(visit.machine.equals(number), new, old)

    def columns_of(self, f: Function, table: Memory, job: Value) -> list[Value]:
        if job.lanes and self.lookup.is_quick:
            return [self.lookup.read(table, column, job) for column in range(self.width)]

        def row(one: Value) -> list[Value]:
            return [self.job_row(table, one)[column] for column in range(self.width)]

        return f.lane_by_lane(row, job)

    def trace(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        sequence: Memory,
        count: Value,
        trail: Memory,
    ) -> None:
        """Decodes `count` jobs, stores the state after each, and gives the score."""
        state = Variables(self.read_state(head))
        with f.loop(0, count) as position:
            state.set(self.step(f, table, state.get(), sequence[position]))
            self.write_state(trail, position, state.get())
        f.give(self._score(state))

    def price(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        sequence: Memory,
        begin: Value,
        length: Value,
        batch: Memory,
        highest_score: Value,
        makespans: Memory,
    ) -> None:
        """Decodes a batch of moves from `head`, the state after sequence[:begin]."""
        moves = Batch(self, batch, sequence, length)
        state = Variables(self.read_state(head, self.lanes))
        with f.loop(begin, length) as position:
            state.set(self.step(f, table, state.get(), moves.job_at(position), moves))
            self.give_up_if_dear(f, state.get()[len(self.empty_times()) :], highest_score)
        makespans[0] = self._score(state)
        f.give(1)

    def expand(
        self,
        f: Function,
        table: Memory,
        head: Memory,
        jobs: Memory,
        weights: Memory,
        scores: Memory,
    ) -> None:
        """Appends a job in each lane, and scores it by a weighted sum of the free times.

        A machine counts as free no earlier than a job is likely to reach it. Otherwise a beam would
        hide its waste on machines that it leaves unused.
        """
        entering = jobs.of(16).load(0, self.lanes).resized(self.bits)
        state = self.step(f, table, self.read_state(head, self.lanes), entering)
        free, floor, typical = (
            list[Value](),
            state[0].like(0),
            self.job_row(table, f.constant(self.filler)),
        )
        for stage, times in zip(self.stages, self.by_stage(state), strict=True):
            free += (raised := [maximum(time, floor) for time in times])
            floor = capped_sum(reduce(minimum, raised), typical[stage.column] >> 1)
        first, *others = (self.weighted(time, weights[i]) for i, time in enumerate(free))
        self.give_scores(f, scores, sum(others, first), state[len(self.empty_times()) :])

    def _score(self, state: Variables) -> Value:
        makespan, *cost = state.get()[len(self.empty_times()) - 1 :]
        return self.score(makespan, cost)


class PinnedRouting(Routing):
    """A bias pins an operation to a machine, which reaches what the rule would never choose."""

    has_biases = True

    @classmethod
    def suits(cls, problem: Problem) -> bool:
        return Routing.suits(problem) and problem.usable_machines.max() > 1

    def bias_choices(self, largest: int) -> Array:
        return np.array([count * (count > 1) for count in self.machines])

    def pin(
        self, f: Function, table: Memory, stage: int, job: Value, moves: Batch | None
    ) -> Value | None:
        return self.bias(f, table, stage, job, moves) if self.machines[stage] > 1 else None
