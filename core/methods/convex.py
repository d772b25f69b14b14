"""The one way that solvers call cvxpy, which they import only when they run."""

import warnings
from typing import Any, Literal

Outcome = Literal["solved", "inaccurate", "infeasible", "failed"]
_OUTCOMES: dict[str, Outcome] = {"optimal": "solved", "optimal_inaccurate": "inaccurate", "infeasible": "infeasible"}


def solve_program(program: Any, solver: str, **options: Any) -> Outcome:
    """Solve a cvxpy problem. Only "infeasible" is a proof; "failed" says nothing about the problem."""
    import cvxpy

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the outcome carries what cvxpy would warn of
            program.solve(solver=solver, **options)
    except cvxpy.SolverError:
        return "failed"
    return _OUTCOMES.get(program.status, "failed")
