"""The one way that solvers call cvxpy, which they import only when they run."""

import warnings
from typing import Any, Literal
from weakref import WeakKeyDictionary

from core.progress import Progress

Outcome = Literal["solved", "inaccurate", "infeasible", "failed"]
_OUTCOMES: dict[str, Outcome] = {"optimal": "solved", "optimal_inaccurate": "inaccurate", "infeasible": "infeasible"}
_SCS_ITERATIONS = 5000
_WORK_PER_RUN = 1.5e6  # iterations × constraint rows: about a second
_last_answers: WeakKeyDictionary[Any, dict[str, Any]] = WeakKeyDictionary()


def solve_program(program: Any, solver: str, progress: Progress | None = None, **options: Any) -> Outcome:
    """Solve a cvxpy problem. Only "infeasible" is a proof; "failed" says nothing about the problem."""
    import cvxpy

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the outcome carries what cvxpy would warn of
            if solver == "SCS":
                _run_scs(program, progress or Progress(), options)
            else:
                program.solve(solver=solver, **options)
    except cvxpy.SolverError:
        return "failed"
    return _OUTCOMES.get(program.status, "failed")


def _run_scs(program: Any, progress: Progress, options: dict[str, Any]) -> None:
    """SCS cannot be interrupted, so it is given short runs, each going on from the last.

    A program that is solved again starts from its last good answer.
    """
    data, chain, inverse = program.get_problem_data("SCS", solver_opts=options)
    length = min(max(int(_WORK_PER_RUN / len(data["b"])), 50), _SCS_ITERATIONS)
    start, options = dict(_last_answers.get(program, {})), options | {"max_iters": length}
    for _ in range(_SCS_ITERATIONS // length):
        answer = start["SCS"] = chain.solver.solve_via_data(data, True, False, dict(options), start)
        options["scale"] = answer["info"]["scale"]
        if answer["info"]["iter"] < length or progress.cancelled:
            break
    program.unpack_results(answer, chain, inverse)
    if program.status == "optimal":
        _last_answers[program] = start
