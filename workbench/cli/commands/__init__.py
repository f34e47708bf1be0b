"""The commands. Each has `configure(parser)` and `run(arguments)`; its docstring is its help."""

from bhfsp.cli.commands import (
    decode,
    export,
    gantt,
    generate,
    show,
    solve,
    study,
    table3,
    template,
    verify,
    whatif,
)

COMMANDS = solve, verify, gantt, show, template, whatif, decode, table3, study, export, generate

__all__ = ["COMMANDS"]
