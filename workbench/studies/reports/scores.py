"""A study's records under one budget, arranged for comparing."""

from statistics import fmean

import numpy as np

from bhfsp.instances import PAPER, beyond_plain
from bhfsp.studies.protocol import Allowance, Protocol
from bhfsp.studies.reports.statistics import rpi
from bhfsp.studies.runs import Record


class Scores:
    """Only verified schedules count. A method without any is left out, and so is an instance on
    which one of the other methods has none, so that all are compared on the same instances."""

    def __init__(
        self, protocol: Protocol, allowance: Allowance, records: dict[str, Record]
    ) -> None:
        self.allowance, self.objective = allowance, protocol.objective.replace("_", " ")
        cells = {
            compared.label: [
                [
                    r
                    for run in protocol.runs(allowance, instance, compared)
                    if (r := records.get(run.key)) and r.counts
                ]
                for instance in protocol.instances
            ]
            for compared in protocol.methods
        }
        self.labels = [label for label, column in cells.items() if any(column)]
        kept = [
            index
            for index in range(len(protocol.instances))
            if self.labels and all(cells[label][index] for label in self.labels)
        ]
        self.instances = [protocol.instances[index] for index in kept]
        self.records = [[cells[label][index] for label in self.labels] for index in kept]
        self.values = [[[r.value or 0 for r in cell] for cell in row] for row in self.records]
        shape = len(kept), len(self.labels)
        self.means = np.array([list(map(fmean, row)) for row in self.values]).reshape(shape)
        self.best = np.array([min(map(min, row)) for row in self.values])
        self.rpi = rpi(self.means, self.best.reshape(-1, 1))

    def sizes(self) -> dict[tuple[int, int], list[int]]:
        """The instances of each size, by index."""
        sizes = [(instance.num_jobs, instance.num_stages) for instance in self.instances]
        return {
            size: [i for i, own in enumerate(sizes) if own == size] for size in sorted(set(sizes))
        }

    def four_sizes(self, usual: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """The paper's choice for a figure where the study has it; else a spread of its own."""
        sizes = list(self.sizes())
        if set(usual) <= set(sizes):
            return usual
        return sorted({sizes[round(step * (len(sizes) - 1) / 3)] for step in range(4)})

    @property
    def on_paper_instances(self) -> bool:
        lines = (i.name in PAPER and not beyond_plain(i) for i in self.instances)
        return self.objective == "makespan" and all(lines)
