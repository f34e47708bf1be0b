"""The problem's data: a user's instance and schedule, and a solver's problem and timetable."""

from bhfsp.instances.assignment import assign_stage, latest_departures
from bhfsp.instances.buffers import buffer_waits, with_buffer_stays
from bhfsp.instances.builtin import PAPER, TABLE3, builtin, generate, is_builtin
from bhfsp.instances.errors import (
    InputError,
    SolverUnavailableError,
    non_negative,
    one_of,
    positive,
    quoted,
    whole_number,
)
from bhfsp.instances.frames import has_named_rows, is_frame
from bhfsp.instances.instance import Instance, check_instance
from bhfsp.instances.limits import (
    MAX_CHART_MACHINES,
    MAX_CHART_OPERATIONS,
    MAX_INSTANCE_BYTES,
    MAX_INSTANCES_A_FILE,
    MAX_JOBS,
    MAX_MACHINES,
    MAX_MILP_ROWS,
    MAX_SCHEDULE_BYTES_PER_OPERATION,
    MAX_STAGES,
    MAX_THREADS,
    MAX_TOTAL_TICKS,
    check_size,
)
from bhfsp.instances.milp_size import check_milp_size, milp_rows
from bhfsp.instances.problem import Problem
from bhfsp.instances.schedule import (
    Operation,
    Schedule,
    columns_of,
    operation_rows,
    schedule_from_columns,
)
from bhfsp.instances.ticks import Array, Number, in_unit, plain, plain_list, to_ticks
from bhfsp.instances.timetable import Timetable

__all__ = [
    "MAX_CHART_MACHINES",
    "MAX_CHART_OPERATIONS",
    "MAX_INSTANCES_A_FILE",
    "MAX_INSTANCE_BYTES",
    "MAX_JOBS",
    "MAX_MACHINES",
    "MAX_MILP_ROWS",
    "MAX_SCHEDULE_BYTES_PER_OPERATION",
    "MAX_STAGES",
    "MAX_THREADS",
    "MAX_TOTAL_TICKS",
    "PAPER",
    "TABLE3",
    "Array",
    "InputError",
    "Instance",
    "Number",
    "Operation",
    "Problem",
    "Schedule",
    "SolverUnavailableError",
    "Timetable",
    "assign_stage",
    "buffer_waits",
    "builtin",
    "check_instance",
    "check_milp_size",
    "check_size",
    "columns_of",
    "generate",
    "has_named_rows",
    "in_unit",
    "is_builtin",
    "is_frame",
    "latest_departures",
    "milp_rows",
    "non_negative",
    "one_of",
    "operation_rows",
    "plain",
    "plain_list",
    "positive",
    "quoted",
    "schedule_from_columns",
    "to_ticks",
    "whole_number",
    "with_buffer_stays",
]
