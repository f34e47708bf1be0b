"""Find a schedule and a lower bound."""

import argparse
import os
import re

import bhfsp
from bhfsp.cli.common import add_instance, add_objective, given, numbers, read_instance
from bhfsp.cli.results import add_output_options, check_outputs, deliver
from bhfsp.cli.streams import Source, input_file
from bhfsp.methods import METHODS

_OPTIONS = (
    *("objective", "time_limit", "iterations", "seed", "threads", "start", "memory"),
    "least_blocking",
    *("solver", "formulation"),
    *("d", "alpha", "tau", "decoding", "local_search"),
)
_DEFAULT_LIMIT = (
    "default: 10 ms for each job and stage (J·S·10 ms), but 5 to 10 s for auto and at most 10 s "
    "for search; none for exact, milp, neh and mme, or with --iterations"
)
_EXAMPLES = """examples:
  bhfsp solve example:6x2
  bhfsp solve line.csv --time-limit 2 -o plan.xlsx --gantt plan.html
  bhfsp solve paper:17 --method vig --iterations 100 --json
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog, parser.formatter_class = _EXAMPLES, argparse.RawDescriptionHelpFormatter
    add_instance(parser)
    add_objective(parser)
    add = parser.add_argument
    add("--method", choices=METHODS, default="auto", metavar="M", help="%(choices)s; default auto")
    add("--time-limit", type=float, metavar="S", help=f"in seconds; {_DEFAULT_LIMIT}")
    add("--iterations", type=int, metavar="N", help="a budget that makes the result repeatable")
    add("--seed", type=int, metavar="N", help="default 1")
    add("--threads", type=int, metavar="N", help="default: all cores")
    add("--start", type=_start, metavar="FILE|1,2,3", help="a schedule or a sequence to improve")
    add("--memory", type=float, metavar="MB", help="the most that a proof takes; default 2000")
    add = parser.add_argument_group("options of milp").add_argument
    add("--solver", choices=("highs", "gurobi"), help="default: highs, or a fully licensed gurobi")
    add("--formulation", choices=("paper", "tight"), help="default tight")
    add = parser.add_argument_group("options of vig").add_argument
    add("--d", type=int, metavar="N", help="jobs removed in an iteration; default 3")
    add(
        "--alpha",
        type=float,
        metavar="X",
        help="cross after alpha/J stale iterations; default 2200",
    )
    add("--tau", type=float, metavar="X", help="the temperature factor; default 0.5")
    add("--decoding", choices=("forward", "backward", "both"), help="default both")
    add("--local-search", choices=("swap", "insertion"), help="default swap")
    add_output_options(parser)


def _start(text: str) -> Source | list[int]:
    is_file = os.path.exists(text)  # noqa: PTH110, as Path raises on a long sequence
    return numbers(text) if re.fullmatch(r"[\d, ]+", text) and not is_file else input_file(text)


def run(arguments: argparse.Namespace) -> int:
    from bhfsp.cli.live import live_line

    instance = read_instance(arguments)
    check_outputs(arguments, instance)
    options = given(arguments, *_OPTIONS)
    with live_line() as show:
        result = bhfsp.solve(instance, arguments.method, on_progress=show, **options)
    return deliver(arguments, result)
