"""How large the paper's MILP would be, known without importing Pyomo."""

from bhfsp.instances.errors import InputError
from bhfsp.instances.limits import MAX_MILP_ROWS
from bhfsp.instances.problem import Problem


def milp_rows(problem: Problem) -> int:
    jobs, pairs = problem.num_jobs, problem.num_jobs * (problem.num_jobs - 1) // 2
    return (4 * jobs + pairs) * problem.num_stages + 3 * pairs * sum(problem.machines)


def check_milp_size(problem: Problem) -> None:
    # With few jobs and very many machines, the variables outnumber the rows.
    size = max(milp_rows(problem), problem.num_jobs * sum(problem.machines))
    if size > MAX_MILP_ROWS:
        raise InputError(
            f"the MILP would have {size:,} rows; the limit is {MAX_MILP_ROWS:,}. "
            "The other methods, and the check by the rules, work at this size"
        )
