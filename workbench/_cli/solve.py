"""Find a schedule and a lower bound."""

import argparse

import bhfsp
from bhfsp._cli.common import add_instance, given, read_instance
from bhfsp._cli.results import add_output_options, check_outputs, deliver
from bhfsp._methods import METHODS

_OPTIONS = (
    *("time_limit", "iterations", "seed", "threads"),
    *("solver", "formulation"),
    *("d", "alpha", "tau", "decoding", "local_search"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    add = parser.add_argument
    add("--method", choices=METHODS, default="auto", metavar="M", help="%(choices)s; default auto")
    add("--time-limit", type=float, metavar="S", help="in seconds")
    add("--iterations", type=int, metavar="N", help="a budget that makes the result repeatable")
    add("--seed", type=int, metavar="N", help="default 1")
    add("--threads", type=int, metavar="N", help="default: all cores")
    add = parser.add_argument_group("options of milp").add_argument
    add("--solver", choices=("highs", "gurobi"), help="default: highs, or a fully licensed gurobi")
    add("--formulation", choices=("paper",), help="default paper")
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


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments)
    check_outputs(arguments, instance)
    result = bhfsp.solve(instance, arguments.method, **given(arguments, *_OPTIONS))
    return deliver(arguments, result)
