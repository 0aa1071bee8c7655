"""The one module that talks to HiGHS."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import Any

import highspy
import numpy as np

from takeapart.arrays import Flags, Floats, Ints, offsets
from takeapart.clock import Clock, OutOfTime
from takeapart.errors import PlanError
from takeapart.model.solver.standard_form import LinearSolution, Model

Status = highspy.HighsModelStatus
# By default HiGHS drops entries under 1e-9, refuses those over 1e15, and takes 1e20 for infinite.
_OPTIONS = {
    "output_flag": False,
    "small_matrix_value": 1e-12,
    "large_matrix_value": 1e30,
    "infinite_cost": 1e40,
    "infinite_bound": 1e40,
}
RENS = "mip_heuristic_run_rens"  # Rounds the linear solution by a search of its own.
# The work that pays only in a long search.
LONG_SEARCH = frozenset(
    {"mip_allow_restart", "mip_detect_symmetry", "mip_heuristic_run_rins", "mip_heuristic_run_root_reduced_cost", RENS}
)
RADIUS = 10_000  # How far whole numbers may move in a wide program. HiGHS can loop on a range of billions.


class Unsolved(PlanError):
    """HiGHS gave no optimum. Unless a caller expects that, the figures are beyond its precision."""

    def __str__(self) -> str:
        return (
            f"The solver found no plan ({self.args[0]}). The figures may span too many orders of magnitude; "
            "look for a very large or very small cost, quantity or yield."
        )


@dataclass(frozen=True, eq=False)
class IntegerSolution:
    """The best solution met, if any, and a proven bound: infinite where there is no solution."""

    x: Floats | None
    bound: float
    finished: bool
    iterations: int = 0  # Of the simplex method.


def _highs(**options: Any) -> Any:
    highs = highspy.Highs()
    _set(highs, _OPTIONS | options)
    return highs


def _set(highs: Any, options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS has no option {name} that takes {value!r}")


def _packed(major: Ints, minor: Ints, value: Floats, count: int) -> tuple[Ints, Ints, Floats]:
    order = np.argsort(major, kind="stable")
    starts = offsets(np.bincount(major, minlength=count))[:-1]
    return starts.astype(np.int32), minor[order].astype(np.int32), value[order]


def _load(highs: Any, model: Model, whole: bool) -> None:
    status = highs.passModel(
        *(model.columns, model.rows, len(model.value), 1, 1, model.offset),  # By column; minimise.
        *(model.cost, model.lower, model.upper, model.row_lower, model.row_upper),
        *_packed(model.column, model.row, model.value, model.columns),
        (model.whole & whole).astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise Unsolved("program refused")


def _run(highs: Any) -> Any:
    highs.setOptionValue("threads", 1)
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == Status.kNotset:
        # The host program has used HiGHS on this thread, with another number of threads.
        highs.setOptionValue("threads", 0)
        highs.run()
    else:
        # Otherwise our number of threads would bind all that the host solves on this thread from now on.
        highspy.Highs.resetGlobalScheduler(True)
    return highs.getModelStatus()


class LinearProgram:
    """A linear program that is solved again and again from its last basis, as it grows."""

    def __init__(self, model: Model, clock: Clock, tolerance: float = 1e-7) -> None:
        # HiGHS chooses: the primal method after new columns, the dual one after new rows.
        self._options = {
            "simplex_strategy": 0,
            "simplex_scale_strategy": 2,
            "primal_feasibility_tolerance": tolerance,
            "dual_feasibility_tolerance": min(tolerance, 1e-9) if model.wide else tolerance,
        }
        self._highs = _highs(**self._options)
        self._clock = clock
        _load(self._highs, model, whole=False)
        self._model = model
        for callback in self._highs.cbSimplexInterrupt, self._highs.cbIpmInterrupt:
            callback.subscribe(lambda event: event.interrupt(not clock.left))

    def follow(self, model: Model) -> None:
        """Take on a model that has the present rows, columns and entries first, and then perhaps more."""
        old, highs = self._model, self._highs
        known = len(old.value)
        row, column, value = model.row[known:], model.column[known:], model.value[known:]
        grown = column >= old.columns
        if (count := model.rows - old.rows) > 0:
            entries = _packed(row[~grown] - old.rows, column[~grown], value[~grown], count)
            highs.addRows(count, model.row_lower[old.rows :], model.row_upper[old.rows :], len(entries[2]), *entries)
        if (count := model.columns - old.columns) > 0:
            entries = _packed(column[grown] - old.columns, row[grown], value[grown], count)
            new = (array[old.columns :] for array in (model.cost, model.lower, model.upper))
            highs.addCols(count, *new, len(entries[2]), *entries)

        def changed(*pairs: tuple[Floats, Floats]) -> Ints:
            return np.flatnonzero(np.any([now[: len(was)] != was for now, was in pairs], axis=0)).astype(np.int32)

        if len(at := changed((model.cost, old.cost))):
            highs.changeColsCost(len(at), at, model.cost[at])
        if len(at := changed((model.lower, old.lower), (model.upper, old.upper))):
            highs.changeColsBounds(len(at), at, model.lower[at], model.upper[at])
        if len(at := changed((model.row_lower, old.row_lower), (model.row_upper, old.row_upper))):
            highs.changeRowsBounds(len(at), at, model.row_lower[at], model.row_upper[at])
        highs.changeObjectiveOffset(model.offset)
        self._model = model

    def drop_rows(self, dropped: Flags, remaining: Model) -> None:
        self._highs.deleteRows(int(dropped.sum()), np.flatnonzero(dropped).astype(np.int32))
        self._model = remaining

    def is_proven_infeasible(self, model: Model) -> bool:
        """After a solve that said so: whether its certificate holds for this model, the same with more bounds."""
        _, found, ray = self._highs.getDualRay()
        free = replace(model, offset=0.0, cost=np.zeros(model.columns))
        return bool(found) and free.proven_by(np.array(ray), model.lower)[0] > 0

    def solve(self, may_be_infeasible: bool = False, *, afresh: bool = False) -> LinearSolution:
        """`afresh` finds a new basis by the interior point method."""
        highs, model = self._highs, self._model
        self._clock.watch()
        if not model.columns:
            return LinearSolution(model.offset, np.zeros(0), np.zeros(model.rows), np.zeros(0))
        if afresh:
            highs.clearSolver()
            _set(highs, {"solver": "ipm"})
        status = _run(highs)
        _set(highs, {"solver": "choose"})
        # A cold start gets past most numerical trouble, and confirms the rest.
        for options in _RETRIES if model.wide else _RETRIES[:1]:
            if status in (Status.kOptimal, Status.kInterrupt) or (status == Status.kInfeasible and may_be_infeasible):
                break
            highs.clearSolver()
            _set(highs, self._options | options)
            status = _run(highs)
        if status == Status.kInterrupt:
            raise OutOfTime
        if status != Status.kOptimal:
            raise Unsolved(highs.modelStatusToString(status).lower())
        solution = highs.getSolution()
        x, duals, reduced = (np.array(v) for v in (solution.col_value, solution.row_dual, solution.col_dual))
        return LinearSolution(highs.getObjectiveValue(), x, duals, reduced)


def solve_integer(
    model: Model,
    clock: Clock,
    *,
    gap: float = 0.0,
    start: Floats | None = None,
    nodes: int | None = None,
    without: Collection[str] = (),
    watch: Callable[[float, float], bool] = lambda best, bound: False,
) -> IntegerSolution:
    """Solve in whole units until the bound is within `gap`, `nodes` are spent or `watch` says enough.

    `without` names the parts of HiGHS to leave out.
    """
    if not model.columns:
        return IntegerSolution(np.zeros(0), model.offset, True)
    if not clock.left:
        return IntegerSolution(None, -inf, False)
    highs = _highs(mip_rel_gap=gap, mip_abs_gap=max(gap, 1e-7), mip_heuristic_run_feasibility_jump=False)
    highs.setOptionValue("time_limit", clock.left)
    highs.setOptionValue("mip_find_analytic_centre", False)  # That can take seconds, and heeds no limit.
    highs.setOptionValue("mip_feasibility_tolerance", _tolerance(model))
    if nodes is not None:
        highs.setOptionValue("mip_max_nodes", nodes)
    for option in without:
        highs.setOptionValue(option, False)
    _load(highs, model, whole=True)
    if start is not None:
        highs.setSolution(model.columns, np.arange(model.columns, dtype=np.int32), start)

    def look_in(event: Any) -> None:
        event.interrupt(watch(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound) or not clock.left)

    highs.cbMipInterrupt.subscribe(look_in)
    status, info = _run(highs), highs.getInfo()
    if status == Status.kInfeasible:
        return IntegerSolution(None, inf, True)
    x = np.array(highs.getSolution().col_value) if info.primal_solution_status == 2 else None
    if not model.whole.any():
        return IntegerSolution(x, info.objective_function_value if status == Status.kOptimal else -inf, True)
    sound = status in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)
    return IntegerSolution(
        x, info.mip_dual_bound if sound else -inf, status == Status.kOptimal, info.simplex_iteration_count
    )


def solve_box(
    model: Model,
    lower: Floats,
    upper: Floats,
    clock: Clock,
    *,
    nodes: int,
    gap: float = 0.0,
    start: Floats | None = None,
    without: Collection[str] = LONG_SEARCH,
) -> IntegerSolution:
    """A quick solve within tighter bounds. Its bound holds in the box alone."""
    box, columns = model.within(lower, upper)
    start, origin = None if start is None else start[columns], np.zeros(box.columns)
    if box.wide:
        try:
            origin = (
                (LinearProgram(box, clock).solve().x if start is None else start).round().clip(box.lower, box.upper)
            )
        except (Unsolved, OutOfTime):
            return IntegerSolution(None, -inf, False)
        box, start = box.around(origin, RADIUS), None if start is None else start - origin
    found = solve_integer(box, clock, gap=gap, start=start, nodes=nodes, without=without)
    if found.x is None:
        return found
    x = lower.copy()
    x[columns] = origin + found.x
    return replace(found, x=x)


_RETRIES: tuple[dict[str, Any], ...] = (
    {"presolve": "off"},
    {"simplex_strategy": 4, "simplex_scale_strategy": 4},
    {"simplex_scale_strategy": 0},
    {"presolve": "on", "primal_feasibility_tolerance": 1e-5, "dual_feasibility_tolerance": 1e-5},
)


def _tolerance(model: Model) -> float:
    """HiGHS's usual tolerance would let 3 x 0.3333333 pass for 1, so figures that fine get a tighter one."""
    figures = np.concatenate([model.value, model.row_lower, model.row_upper])
    figures = figures[np.isfinite(figures)] * 1e5
    return 1e-6 if np.allclose(figures, figures.round(), rtol=1e-12, atol=1e-5) else 1e-9
