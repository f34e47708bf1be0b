"""Write a built-in or a seeded random instance."""

import argparse

import bhfsp
from bhfsp.cli.common import DONE, given, numbers, places, write_each
from bhfsp.cli.streams import show

_FEATURES = "of a real line: skips, unequal, setups, release, due, weights, downtime; or all"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", help="a built-in, such as paper:17")
    add = parser.add_argument_group("a random instance").add_argument
    add("--jobs", type=int, metavar="J")
    add("--stages", type=int, metavar="S")
    add("--machines", type=numbers, metavar="2,3,2", help="or one count for all; default: 1 to 5")
    add("--min-time", type=int, metavar="T", help="default 1")
    add("--max-time", type=int, metavar="T", help="default 99")
    add("--features", type=lambda text: text.split(","), metavar="A,B", help=_FEATURES)
    add("--families", type=int, metavar="N", help="for the setups; default: each job its own")
    add("--buffers", type=places, metavar="0,2", help="the places between stages, or unlimited")
    add("--seed", type=int, metavar="N", help="default 1")
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        metavar="FILE",
        help="text, .json, .csv or .xlsx; may be repeated; default: print",
    )


def run(arguments: argparse.Namespace) -> int:
    from bhfsp.files import format_document, format_text
    from bhfsp.instances import beyond_plain, builtin

    recipe = given(arguments, "jobs", "stages", "machines", "min_time", "max_time", "seed")
    recipe |= given(arguments, "features", "families", "buffers")
    if counts := arguments.machines:
        recipe.setdefault("stages", len(counts))
        recipe["machines"] = counts[0] if len(counts) == 1 else counts
    if arguments.name and not recipe:
        instance = builtin(arguments.name)
    elif not arguments.name and {"jobs", "stages"} <= recipe.keys():
        instance = bhfsp.generate(**recipe)
    else:
        raise bhfsp.InputError("give either a built-in's name alone, or --jobs and --stages")
    if arguments.output:
        write_each(arguments.output, lambda path: bhfsp.write(instance, path))
    else:
        show((format_document if beyond_plain(instance) else format_text)(instance), end="")
    return DONE
