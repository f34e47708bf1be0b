"""Turn a job sequence into a schedule, with the paper's decoders."""

import argparse

from bhfsp._cli.common import add_instance, numbers, read_instance
from bhfsp._cli.results import add_output_options, check_outputs, deliver


def configure(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    parser.add_argument("--sequence", type=numbers, required=True, metavar="1,2,3")
    parser.add_argument("--direction", choices=("forward", "backward"), default="forward")
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from bhfsp._solve import conclude
    from bhfsp.heuristics._decode import decode
    from bhfsp.instances._budget import Budget, Outcome
    from bhfsp.instances._buffers import with_buffer_stages
    from bhfsp.proof._load import load_bound

    instance = read_instance(arguments)
    check_outputs(arguments, instance)
    line = with_buffer_stages(instance)
    schedule = decode(line, arguments.sequence, arguments.direction)
    budget = Budget(instance, bound=load_bound(line), options={"direction": arguments.direction})
    return deliver(arguments, conclude(instance, "decode", budget, Outcome(schedule)))
