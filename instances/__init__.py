"""The problem's data: a user's instance and schedule, and a solver's problem and timetable."""

from bhfsp.instances.assignment import assign_stage, latest_departures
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
from bhfsp.instances.features import FORBIDDEN_TIME, NO_DUE_DATE, UNLIMITED_BUFFER, Features, Places
from bhfsp.instances.frames import has_named_rows, is_frame
from bhfsp.instances.instance import (
    FEATURE_KEYWORDS,
    Instance,
    beyond_plain,
    check_instance,
    feature_keywords,
)
from bhfsp.instances.limits import (
    MAX_CHART_MACHINES,
    MAX_CHART_OPERATIONS,
    MAX_DOWNTIME_ROWS,
    MAX_INSTANCE_BYTES,
    MAX_INSTANCES_A_FILE,
    MAX_JOBS,
    MAX_MACHINE_TIMES,
    MAX_MACHINES,
    MAX_MILP_ROWS,
    MAX_SCHEDULE_BYTES_PER_OPERATION,
    MAX_SETUP_TIMES,
    MAX_STAGES,
    MAX_THREADS,
    MAX_TOTAL_TICKS,
    check_size,
)
from bhfsp.instances.milp_size import check_milp_size, may_tie, milp_rows
from bhfsp.instances.objective import OBJECTIVES, Objective, due_ticks, unused_by
from bhfsp.instances.problem import Problem
from bhfsp.instances.schedule import (
    Operation,
    Schedule,
    columns_of,
    operation_rows,
    schedule_from_columns,
)
from bhfsp.instances.stays import buffer_waits, successions, with_buffer_stays
from bhfsp.instances.ticks import Array, Number, in_unit, plain, plain_list, to_ticks
from bhfsp.instances.timetable import Timetable, best_timetable
from bhfsp.instances.turns import machine_order, needed_setups, setup_times

__all__ = [
    "FEATURE_KEYWORDS",
    "FORBIDDEN_TIME",
    "MAX_CHART_MACHINES",
    "MAX_CHART_OPERATIONS",
    "MAX_DOWNTIME_ROWS",
    "MAX_INSTANCES_A_FILE",
    "MAX_INSTANCE_BYTES",
    "MAX_JOBS",
    "MAX_MACHINES",
    "MAX_MACHINE_TIMES",
    "MAX_MILP_ROWS",
    "MAX_SCHEDULE_BYTES_PER_OPERATION",
    "MAX_SETUP_TIMES",
    "MAX_STAGES",
    "MAX_THREADS",
    "MAX_TOTAL_TICKS",
    "NO_DUE_DATE",
    "OBJECTIVES",
    "PAPER",
    "TABLE3",
    "UNLIMITED_BUFFER",
    "Array",
    "Features",
    "InputError",
    "Instance",
    "Number",
    "Objective",
    "Operation",
    "Places",
    "Problem",
    "Schedule",
    "SolverUnavailableError",
    "Timetable",
    "assign_stage",
    "best_timetable",
    "beyond_plain",
    "buffer_waits",
    "builtin",
    "check_instance",
    "check_milp_size",
    "check_size",
    "columns_of",
    "due_ticks",
    "feature_keywords",
    "generate",
    "has_named_rows",
    "in_unit",
    "is_builtin",
    "is_frame",
    "latest_departures",
    "machine_order",
    "may_tie",
    "milp_rows",
    "needed_setups",
    "non_negative",
    "one_of",
    "operation_rows",
    "plain",
    "plain_list",
    "positive",
    "quoted",
    "schedule_from_columns",
    "setup_times",
    "successions",
    "to_ticks",
    "unused_by",
    "whole_number",
    "with_buffer_stays",
]
