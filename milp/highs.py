"""A program solved by HiGHS."""

import math

import numpy as np
from highspy import Highs, HighsModelStatus, HighsStatus, MatrixFormat, ObjSense, SolutionStatus

from bhfsp.instances import InputError
from bhfsp.milp.program import Program
from bhfsp.milp.run import NO_OPTIMUM, NOTHING, Answer, Settings, run_watched, solver_seed
from bhfsp.solving import Task

_FOR_PROOFS = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_heuristic_effort": 0.0,
    "mip_pscost_minreliable": 0,
}
_STOPPED = HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit, HighsModelStatus.kInterrupt
_WITHOUT_OPTIMUM = (
    HighsModelStatus.kInfeasible,
    HighsModelStatus.kUnbounded,
    HighsModelStatus.kUnboundedOrInfeasible,
)


def solve_on_highs(program: Program, settings: Settings, task: Task) -> Answer:
    if names := program.beyond_linear():
        raise InputError(
            f"the model's {names[0]} is not linear, and HiGHS solves only linear models with "
            "integers: make it linear, or use solver='gurobi'"
        )
    highs = Highs()
    _set(highs, output_flag=False, large_matrix_value=math.inf)
    _pass(highs, program)
    _set(
        highs,
        time_limit=task.budget.remaining,
        threads=task.budget.threads,
        random_seed=solver_seed(task),
        mip_feasibility_tolerance=settings.tolerance,
        mip_rel_gap=0.0,
        mip_abs_gap=settings.gap,
        **(_FOR_PROOFS if settings.proving else {}),
    )
    if settings.start is not None:
        columns = np.arange(len(settings.start), dtype=np.int32)
        highs.setSolution(len(columns), columns, settings.start)

    def run() -> None:
        # HiGHS keeps a pool of workers for each calling thread, and this thread is new. So no
        # other solve has fixed the pool's size, and none is disturbed when we end it.
        highs.run()
        Highs.resetThreadScheduler(False)

    highs.HandleUserInterrupt = True
    run_watched(run, highs.cancelSolve, task.budget)
    return _answer(highs, has_integers=bool(program.integer.any()))


def _set(highs: Highs, **options: float) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refuses the option {name} = {value}")


def _pass(highs: Highs, program: Program) -> None:
    matrix = program.matrix
    status = highs.passModel(
        len(program.variables),
        len(program.rows),
        matrix.nnz,
        int(MatrixFormat.kRowwise),
        int(ObjSense.kMinimize),
        0.0,
        program.costs,
        program.lower,
        program.upper,
        *program.row_bounds(),
        matrix.indptr,
        matrix.indices,
        matrix.data,
        program.integer.astype(np.int32),
    )
    if status == HighsStatus.kError:
        raise InputError("HiGHS refuses the model's numbers: keep them all below 1e20")


def _answer(highs: Highs, has_integers: bool) -> Answer:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in _WITHOUT_OPTIMUM:
        return NO_OPTIMUM
    solved = info.primal_solution_status == SolutionStatus.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if solved else None
    if has_integers and status in _STOPPED and math.isfinite(info.mip_dual_bound):
        return Answer(values, info.mip_dual_bound)
    if not has_integers and status == HighsModelStatus.kOptimal:
        return Answer(values, info.objective_function_value)
    return Answer(values, NOTHING.bound)
