"""Where a user wants the search to begin."""

from typing import NamedTuple

from bhfsp.instances._schedule import Schedule
from bhfsp.instances._ticks import Array


class Start(NamedTuple):
    """A checked schedule in whole ticks, and the order in which its jobs enter the line."""

    schedule: Schedule
    makespan: int
    sequence: Array
