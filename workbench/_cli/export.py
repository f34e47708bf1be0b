"""Write the MILP as an LP or MPS file."""

import argparse

from bhfsp._cli.common import DONE, add_instance, read_instance


def configure(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    parser.add_argument(
        "--formulation", choices=("paper", "tight"), default="paper", help="default paper"
    )
    parser.add_argument("-o", "--output", required=True, metavar="MODEL.lp", help=".lp or .mps")


def run(arguments: argparse.Namespace) -> int:
    from bhfsp._milp import model_to_export
    from bhfsp.instances._files import check_writable
    from bhfsp.milp._export import model_format, write_model

    model_format(arguments.output)
    check_writable(arguments.output)
    write_model(model_to_export(read_instance(arguments), arguments.formulation), arguments.output)
    return DONE
