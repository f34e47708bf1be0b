"""What a study runs: instances, methods, seeds and budgets."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product, repeat
from typing import Any, NamedTuple

from bhfsp.files import read
from bhfsp.instances import (
    PAPER,
    InputError,
    Instance,
    Problem,
    feature_keywords,
    one_of,
    positive,
    whole_number,
)
from bhfsp.methods import METHODS, RIVALS
from bhfsp.solving import paper_seconds
from bhfsp.studies.compared import Compared, compared_methods
from bhfsp.studies.runs import Run, instance_key

MAX_RUNS = 1_000_000
_METHODS_KEY = "contestants"  # in the store's format 1
D_LEVELS, ALPHA_LEVELS = (2, 3, 4, 5, 6), (1600, 1800, 2000, 2200, 2400)


class Allowance(NamedTuple):
    """One of: the CPU of J·S·CPU ms, a number of seconds, or a number of iterations."""

    kind: str
    amount: float

    def __str__(self) -> str:
        unit = {"cpu": "J·S·{} ms", "time_limit": "{} s", "iterations": "{} iterations"}
        return unit[self.kind].format(f"{self.amount:.10g}")

    def of(self, instance: Instance, method: str) -> tuple[float | None, int | None]:
        if self.kind == "iterations":
            if method in METHODS and not METHODS[method].iterates:
                raise InputError(
                    f"the method {method} takes a time limit, not a number of iterations"
                )
            return None, int(self.amount)
        return (paper_seconds(instance, self.amount) if self.kind == "cpu" else self.amount), None


class Preset(NamedTuple):
    instances: Sequence[str]
    runs: int
    cpus: tuple[float, ...]


class Design(NamedTuple):
    methods: dict[str, str]
    quick: Preset
    paper: Preset


_ONE_OF_EACH_SIZE, _CALIBRATING = PAPER[::10], ("paper:1", "paper:51", "paper:61", "paper:91")
DESIGNS = {
    "calibration": Design(
        {f"d={d}, α={a}": f"vig:d={d}:alpha={a}" for d, a in product(D_LEVELS, ALPHA_LEVELS)},
        Preset(_CALIBRATING, 3, (2,)),
        Preset(_CALIBRATING, 30, (10,)),
    ),
    "decoding": Design(
        {way: f"vig:decoding={way}" for way in ("forward", "backward", "both")},
        Preset(_ONE_OF_EACH_SIZE, 3, (5,)),
        Preset(PAPER, 30, (10,)),
    ),
    "local-search": Design(
        {move: f"vig:local_search={move}" for move in ("swap", "insertion")},
        Preset(_ONE_OF_EACH_SIZE, 3, (5,)),
        Preset(PAPER, 5, (10,)),
    ),
    "comparison": Design(
        {method: method for method in ("vig", *RIVALS)},
        Preset(_ONE_OF_EACH_SIZE, 3, (3,)),
        Preset(PAPER, 30, (10, 15)),
    ),
    "custom": Design(
        {"vig": "vig", "search": "search"}, Preset((), 5, (10,)), Preset((), 30, (10,))
    ),
}


@dataclass(frozen=True)
class Protocol:
    name: str
    instances: list[Instance]
    methods: list[Compared]
    seeds: range
    allowances: list[Allowance]
    objective: str = "makespan"

    def __str__(self) -> str:
        return (
            f"{self.name}: {len(self.instances)} instance(s) × {len(self.methods)} method(s) × "
            f"{len(self.seeds)} run(s) from seed {self.seeds[0]}, at "
            f"{' and '.join(map(str, self.allowances))}. One thread a run."
            + f" The objective is {self.objective}."
            * (self.objective != "makespan")
        )

    def runs(self, allowance: Allowance, instance: Instance, compared: Compared) -> list[Run]:
        _, method, options, function = vars(compared).values()
        limits = allowance.of(instance, method)
        return [
            Run(
                instance,
                method,
                seed,
                limits[0],
                limits[1],
                options,
                False,
                function,
                self.objective,
            )
            for seed in self.seeds
        ]

    def plan(self) -> Iterator[Run]:
        """Seed by seed, so that an unfinished study is a smaller whole one."""
        for allowance in self.allowances:
            cells = product(self.instances, self.methods)
            for round_ in zip(*(self.runs(allowance, *cell) for cell in cells), strict=True):
                yield from round_

    def to_json(self) -> str:
        """All that a report needs, so that it can be redrawn without the user's files."""
        instances = [[i.name, i.times.tolist(), i.machines, i.buffers] for i in self.instances]
        return json.dumps(
            {
                "name": self.name,
                "instances": instances,
                _METHODS_KEY: [[c.label, c.method, c.options] for c in self.methods],
                "seeds": [self.seeds.start, self.seeds.stop],
                "allowances": self.allowances,
                "features": list(map(feature_keywords, self.instances)),
                "objective": self.objective,
            }
        )

    @staticmethod
    def from_json(text: str) -> "Protocol":
        saved = json.loads(text)
        both = zip(saved["instances"], saved.get("features") or repeat({}), strict=False)
        return Protocol(
            saved["name"],
            [
                Instance(t, m, buffers=b, name=name, **features)
                for (name, t, m, b), features in both
            ],
            [Compared(*fields) for fields in saved[_METHODS_KEY]],
            range(*saved["seeds"]),
            [Allowance(*fields) for fields in saved["allowances"]],
            saved.get("objective", "makespan"),
        )


def make_protocol(
    name: str,
    instances: Any,
    methods: Any,
    paper: bool,
    runs: int | None,
    seed: int,
    objective: str = "makespan",
    **budget: Any,
) -> Protocol:
    """A design's preset, with whatever the user has set in its place."""
    design = DESIGNS[one_of(name, "the study", DESIGNS)]
    preset = design.paper if paper else design.quick
    if not (
        instances := [instances]
        if isinstance(instances, str | Instance)
        else instances or preset.instances
    ):
        raise InputError("a custom study needs instances")
    if methods is not None and name not in ("comparison", "custom"):
        raise InputError(f"the study {name} has its own methods; use the study custom for others")
    count = whole_number(preset.runs if runs is None else runs, "runs", 1)
    first = whole_number(seed, "the seed", 0, 2**62)
    protocol = Protocol(
        name,
        [source if isinstance(source, Instance) else read(source) for source in instances],
        compared_methods(design.methods if methods is None else methods),
        range(first, first + count),
        _allowances(**budget) or [Allowance("cpu", cpu) for cpu in preset.cpus],
        objective,
    )
    for instance in protocol.instances:
        try:
            Problem.of(instance, objective)
        except InputError as error:
            raise InputError(f"{instance.name or 'an instance'}: {error}") from None
    cells = len(protocol.instances) * len(protocol.methods) * len(protocol.allowances)
    whole_number(cells * count, "the number of runs in all", 1, MAX_RUNS)
    return replace(protocol, instances=_distinct(protocol.instances))


def _allowances(cpu: Any, time_limit: float | None, iterations: int | None) -> list[Allowance]:
    if sum(amount is not None for amount in (cpu, time_limit, iterations)) > 1:
        raise InputError("give only one of cpu, a time limit and iterations")
    if iterations is not None:
        return [Allowance("iterations", whole_number(iterations, "iterations", 0, 2**53))]
    if time_limit is not None:
        return [Allowance("time_limit", positive(time_limit, "the time limit"))]
    cpus = () if cpu is None else cpu if isinstance(cpu, Sequence) else [cpu]
    return [Allowance("cpu", positive(amount, "cpu")) for amount in dict.fromkeys(cpus)]


def _distinct(instances: list[Instance]) -> list[Instance]:
    """The same instance twice would count its runs twice."""
    seen: dict[str, Instance] = {}
    for instance in instances:
        if (key := instance_key(instance)) in seen:
            raise InputError(f"the instances {seen[key].name!r} and {instance.name!r} are the same")
        seen[key] = instance
    return instances
