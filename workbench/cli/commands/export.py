"""Write the MILP as an LP or MPS file."""

import argparse

from bhfsp.cli.common import (
    DONE,
    add_instance,
    add_objective,
    read_instance,
    refuse_to_overwrite,
    write_each,
)
from bhfsp.cli.streams import note


def configure(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    add_objective(parser)
    parser.add_argument(
        "--formulation", choices=("paper", "tight"), default="paper", help="default paper"
    )
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        required=True,
        metavar="MODEL.lp",
        help=".lp or .mps; may be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    from bhfsp.files import check_writable, model_format, write_model
    from bhfsp.instances import unused_by
    from bhfsp.milp_method import model_to_export

    refuse_to_overwrite(arguments.instance, *arguments.output)
    for path in arguments.output:
        model_format(path)
        check_writable(path)
    instance, objective = read_instance(arguments), arguments.objective or "makespan"
    model = model_to_export(instance, arguments.formulation, objective)
    for remark in unused_by(objective, instance):
        note(remark)
    write_each(arguments.output, lambda path: write_model(model, path))
    return DONE
