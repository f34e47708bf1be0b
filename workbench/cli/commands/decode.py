"""Turn a job sequence into a schedule, with the paper's decoders."""

import argparse

from bhfsp.cli.common import add_instance, add_objective, numbers, read_instance
from bhfsp.cli.results import add_output_options, check_outputs, deliver


def configure(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    add_objective(parser)
    parser.add_argument("--sequence", type=numbers, required=True, metavar="1,2,3")
    parser.add_argument("--direction", choices=("forward", "backward"), default="forward")
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from bhfsp.decoding import decoded
    from bhfsp.dispatch import conclude, record_history
    from bhfsp.instances import Problem
    from bhfsp.proof import load_bound
    from bhfsp.solving import Outcome, Task

    instance = read_instance(arguments)
    check_outputs(arguments, instance)
    task = Task(Problem.of(instance, arguments.objective or "makespan"), scale=instance.scale)
    with task.budget.paused():
        outcome = Outcome(decoded(task, arguments.sequence, arguments.direction))
    task.standing.proved(load_bound(task.problem))
    options, history = {"direction": arguments.direction}, record_history(task)
    result = conclude(task, instance, "decode", options, outcome, history, arguments.least_blocking)
    return deliver(arguments, result)
