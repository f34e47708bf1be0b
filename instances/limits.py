"""The largest input that we take. docs/formats.md states each of these."""

from bhfsp.instances.errors import whole_number

MAX_JOBS = 10_000
MAX_STAGES = 200
MAX_MACHINES = 1_000
MAX_SETUP_TIMES = 5_000_000
MAX_MACHINE_TIMES = 5_000_000
MAX_DOWNTIME_ROWS = 100_000
MAX_DECIMALS = 6
MAX_NAME_LENGTH = 200
MAX_INSTANCE_BYTES = 50_000_000
MAX_INSTANCES_A_FILE = 2_000
MAX_MILP_ROWS = 500_000
MAX_CHART_OPERATIONS = 250_000
MAX_CHART_MACHINES = 1_000
MAX_THREADS = 256

# With at most 15 digits, every time survives the trip through a float, and so through JSON.
MAX_TOTAL_TICKS = 10**15

# More than an operation takes in any file of ours, with two names of full length.
MAX_SCHEDULE_BYTES_PER_OPERATION = 2_000


def check_size(num_jobs: int, num_stages: int) -> None:
    whole_number(num_jobs, "the number of jobs", 1, MAX_JOBS)
    whole_number(num_stages, "the number of stages", 1, MAX_STAGES)
