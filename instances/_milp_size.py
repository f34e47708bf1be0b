"""How large the paper's MILP would be, known without importing Pyomo."""

from bhfsp.instances._buffers import with_buffer_stages
from bhfsp.instances._errors import InputError
from bhfsp.instances._instance import Instance
from bhfsp.instances._limits import MAX_MILP_ROWS


def milp_rows(instance: Instance) -> int:
    instance = with_buffer_stages(instance)
    jobs, pairs = instance.num_jobs, instance.num_jobs * (instance.num_jobs - 1) // 2
    return (4 * jobs + pairs) * instance.num_stages + 3 * pairs * sum(instance.machines)


def check_milp_size(instance: Instance) -> None:
    # With few jobs and very many machines, the variables outnumber the rows.
    size = max(milp_rows(instance), instance.num_jobs * sum(instance.machines))
    if size > MAX_MILP_ROWS:
        raise InputError(
            f"the MILP would have {size:,} rows; the limit is {MAX_MILP_ROWS:,}. "
            "The other methods, and the check by the rules, work at this size"
        )
