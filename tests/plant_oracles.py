"""Like oracles.py, for real lines. All goes by a user's keywords, with whole times."""

import random
from itertools import combinations, pairwise, permutations

from ortools.sat.python import cp_model

from bhfsp import Instance


def tiny_plant(seed, most_jobs=4, most_stages=3):
    """Keywords and an objective. Rich in zero times, ties, copies and odd setups."""
    rng = random.Random(seed)
    jobs, stages = rng.randint(max(most_jobs - 2, 1), most_jobs), rng.randint(1, most_stages)
    stages = max(stages, rng.randint(1, most_stages))
    machines = [rng.choice([1, 1, 2, 2, 3]) for _ in range(stages)]
    values = rng.choice([[0, 0, 0, 2, 5], [0, 1, 3, 7], [1, 2], range(1, 10), range(1, 30)])
    often, top = rng.choice([0.25, 0.5, 0.8]), max(values)
    skips, unequal = rng.random() < often, rng.random() < often

    def cell(count):
        if skips and rng.random() < 0.25:
            return None
        if not unequal or rng.random() < 0.3:
            return rng.choice(values)
        times = [rng.choice([*values, None]) for _ in range(count)]
        return times if any(time is not None for time in times) else rng.choice(values)

    times = [[cell(count) for count in machines] for _ in range(jobs)]
    times = [row if any(c is not None for c in row) else [top] * stages for row in times]
    if rng.random() < 0.2:
        times = [rng.choice(times) for _ in times]
    families = [rng.choice("abc") for _ in times] if rng.random() < 0.6 else None
    count, setups = len(set(families or range(jobs))), rng.choice([[0, 0, 4], [0, 1, 9], range(6)])

    def row():
        return [rng.choice(setups) for _ in range(count)]

    def period(stage):
        since = rng.choice([0, rng.randint(0, 3 * top)])
        return [stage + 1, rng.randint(1, machines[stage]), since, since + rng.randint(1, top + 1)]

    drawn = {
        "buffers": [rng.choice([0, 0, 1, 2, "unlimited"]) for _ in machines[1:]],
        "setups": [[row() for _ in range(count)] if rng.random() < 0.7 else None for _ in machines],
        "release": [rng.choice([0, rng.randint(0, 2 * top)]) for _ in times],
        "weights": [rng.randint(0, 3) for _ in times],
        "downtime": [period(rng.randrange(stages)) for _ in range(rng.choice([1, 2, 7]))],
    }
    keywords = {key: value for key, value in drawn.items() if rng.random() < often}
    if rng.random() < often / 2:
        keywords["first_setups"] = [row() if rng.random() < 0.7 else None for _ in machines]
    objective = rng.choice(["makespan", "makespan", "tardiness", "flow_time"])
    if objective == "tardiness":
        keywords["due"] = [top, *(rng.choice([None, rng.randint(-3, 4 * top)]) for _ in times[1:])]
    return keywords | {"times": times, "machines": machines, "families": families}, objective


class Line:
    """The keywords, with their defaults. Stages and machines count from 0, and a buffer is a stage
    with the number of the one behind it less a half."""

    def __init__(self, keywords):
        self.get = lambda key, default: keywords.get(key) or default
        self.times, self.machines = keywords["times"], dict(enumerate(keywords["machines"]))
        self.jobs = range(len(self.times))
        names = self.get("families", self.jobs)
        self.family = [list(dict.fromkeys(names)).index(name) for name in names]
        self.release = self.get("release", [0] * len(self.jobs))
        self.front = [0, *self.get("buffers", [0] * len(self.machines))]
        for stage, places in enumerate(self.front):
            if places not in (0, "unlimited"):
                self.machines[stage - 0.5] = places

    def route(self, job):
        stages = [stage for stage, cell in enumerate(self.times[job]) if cell is not None]
        buffers = [stage - 0.5 for stage in stages[1:] if stage - 0.5 in self.machines]
        return sorted(stages + buffers)

    def options(self, job, stage):
        cell = self.times[job][stage] if stage % 1 == 0 else 0
        times = cell if isinstance(cell, list) else [cell] * self.machines[stage]
        return {machine: time for machine, time in enumerate(times) if time is not None}

    def waits_apart(self, following):
        return following % 1 == 0 and self.front[following] == "unlimited"

    def setup(self, stage, before, job):
        keyword = "first_setups" if before is None else "setups"
        entry = stage % 1 == 0 and self.get(keyword, [None] * len(self.front))[stage]
        if not entry:
            return 0
        return (entry if before is None else entry[self.family[before]])[self.family[job]]

    def periods(self, stage, machine):
        rows = self.get("downtime", [])
        return sorted(row[2:] for row in rows if row[:2] == [stage + 1, machine + 1])

    def terms(self, objective):
        """Of a sum: each job that counts, with its weight and its date."""
        dates = self.get("due", None) if objective == "tardiness" else self.release
        weights = self.get("weights", [1] * len(self.jobs))
        return [(job, weights[job], dates[job]) for job in self.jobs if dates[job] is not None]

    def rank(self, objective, completions):
        if objective == "makespan":
            return max(completions), max(completions)
        terms = self.terms(objective)
        return sum(w * max(completions[job] - date, 0) for job, w, date in terms), max(completions)


def routing(keywords, sequence, pins=None):
    """Each job's completion, if each in turn takes the least completion + setup + time.

    `pins` has machines from 1, by job and by place among the stages and buffers.
    """
    line, free, last, completions = Line(keywords), {}, {}, {}
    for job in sequence:
        ready, held = line.release[job], None
        for stage in line.route(job):
            choices, place = [], sorted(line.machines).index(stage)
            for machine, time in line.options(job, stage).items():
                setup = line.setup(stage, last.get((stage, machine)), job)
                start = max(ready, free.get((stage, machine), 0) + setup)
                for since, until in line.periods(stage, machine):
                    start = until if start < until and start + time > since else start
                is_pinned = pins is not None and pins[job][place] == machine + 1
                choices.append((not is_pinned, start + 2 * time + setup, machine, start, time))
            *_, machine, start, time = min(choices)
            if held and not line.waits_apart(stage):
                free[held] = start
            held = stage, machine
            ready, free[held], last[held] = start + time, start + time, job
        completions[job] = ready
    return [completions[job] for job in line.jobs]


def plant_optimum(keywords, objective, operations=None):
    """By CP-SAT, with a circuit for each machine. Given `operations`, it is the value of just that
    schedule, or None if no order of its instants and no use of the buffers makes it feasible."""
    line, model, horizon = Line(keywords), cp_model.CpModel(), 5000
    start, end, leave, uses = {}, {}, {}, {}
    for job in line.jobs:
        route = line.route(job)
        for stage in route:
            key = job, stage
            start[key], end[key], leave[key] = (model.new_int_var(0, horizon, "") for _ in "abc")
            model.add(leave[key] >= end[key])
            options = line.options(job, stage)
            uses |= {(*key, machine): model.new_bool_var("") for machine in options}
            model.add_exactly_one(uses[*key, machine] for machine in options)
            for machine, time in options.items():
                model.add(end[key] == start[key] + time).only_enforce_if(uses[*key, machine])
                for since, until in line.periods(stage, machine):
                    after = model.new_bool_var("")
                    model.add(end[key] <= since).only_enforce_if(uses[*key, machine], ~after)
                    model.add(start[key] >= until).only_enforce_if(after)
        model.add(start[job, route[0]] >= line.release[job])
        for stage, following in pairwise(route):
            gap = start[job, following] - leave[job, stage]
            model.add(gap >= 0 if line.waits_apart(following) else gap == 0)
    for stage, count in line.machines.items():
        for machine in range(count):
            own = {job: uses[key] for job in line.jobs if (key := (job, stage, machine)) in uses}
            _add_circuit(model, line, stage, own, start, leave)
    for job, stage, machine, *times in operations or ():
        if (job - 1, stage - 1, machine - 1) not in uses:
            return None
        model.add(uses[job - 1, stage - 1, machine - 1] == 1)
        for variables, time in zip((start, end, leave), times, strict=True):
            model.add(variables[job - 1, stage - 1] == time)
    lasts = [(job, line.route(job)[-1]) for job in line.jobs]
    if objective == "makespan":
        model.add_max_equality(
            value := model.new_int_var(0, horizon, ""), [leave[k] for k in lasts]
        )
    else:
        value = 0
        for job, weight, date in line.terms(objective):
            model.add_max_equality(
                late := model.new_int_var(0, 2 * horizon, ""), [0, end[lasts[job]] - date]
            )
            value += weight * late
    model.minimize(value)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    status = solver.solve(model)
    assert status == cp_model.OPTIMAL or (operations and status == cp_model.INFEASIBLE)
    return solver.value(value) if status == cp_model.OPTIMAL else None


def _add_circuit(model, line, stage, uses, start, leave):
    arcs = [
        (0, 0, model.new_bool_var("")),
        *((job + 1, job + 1, ~used) for job, used in uses.items()),
    ]
    for job, used in uses.items():
        model.add_implication(used, ~arcs[0][2])
        arcs += [
            (0, job + 1, first := model.new_bool_var("")),
            (job + 1, 0, model.new_bool_var("")),
        ]
        model.add(start[job, stage] >= line.setup(stage, None, job)).only_enforce_if(first)
    for job, other in permutations(uses, 2):
        arcs.append((job + 1, other + 1, follows := model.new_bool_var("")))
        earliest = leave[job, stage] + line.setup(stage, job, other)
        model.add(start[other, stage] >= earliest).only_enforce_if(follows)
    model.add_circuit(arcs)
    for job, other in combinations(uses, 2):  # implied, but it shortens the proofs
        both, before = (uses[job], uses[other]), model.new_bool_var("")
        model.add(start[other, stage] >= leave[job, stage]).only_enforce_if(*both, before)
        model.add(start[job, stage] >= leave[other, stage]).only_enforce_if(*both, ~before)


def tiny_instance_of(seed, *sizes):
    keywords, objective = tiny_plant(seed, *sizes)
    return Instance(**keywords), keywords, objective
