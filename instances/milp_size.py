"""How large the paper's MILP would be, known without importing Pyomo."""

from bhfsp.instances.errors import InputError
from bhfsp.instances.features import FORBIDDEN_TIME, NO_DUE_DATE
from bhfsp.instances.limits import MAX_MILP_ROWS
from bhfsp.instances.problem import Problem


def milp_rows(problem: Problem) -> int:
    features, visitors, rows = problem.features, problem.visits.sum(axis=0).tolist(), 0
    for stage, (jobs, machines) in enumerate(zip(visitors, problem.machines, strict=True)):
        pairs = jobs * (jobs - 1) // 2
        rows += 4 * jobs + pairs + 3 * pairs * machines
        if stage in features.setups and jobs:
            rows += jobs * (2 + (jobs > 1) + machines) + machines
            rows += 2 * pairs * (machines + 1 + may_tie(problem, stage))
    for stage, times in features.machine_times.items():
        rows += int((times[problem.visits[:, stage]] == FORBIDDEN_TIME).sum())
    rows += problem.num_jobs * (features.release is not None)
    rows += sum(2 * visitors[s] * len(periods) for (s, _), periods in features.downtime.items())
    return rows + problem.objective.is_sum + int((problem.objective.due != NO_DUE_DATE).sum())


def may_tie(problem: Problem, stage: int) -> bool:
    """Whether two operations of a stage could lie at one instant on one machine."""
    return bool((problem.visits[:, stage] & (problem.times[:, stage] == 0)).sum() > 1)


def check_milp_size(problem: Problem) -> None:
    # With few jobs and very many machines, the variables outnumber the rows.
    size = max(milp_rows(problem), problem.num_jobs * sum(problem.machines))
    if size > MAX_MILP_ROWS:
        raise InputError(
            f"the MILP would have {size:,} rows; the limit is {MAX_MILP_ROWS:,}. "
            "The other methods, and the check by the rules, work at this size"
        )
