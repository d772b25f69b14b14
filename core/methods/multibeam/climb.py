"""A local optimum of the goals from one start, by sequential quadratic programming."""

from collections.abc import Callable
from typing import Any

import numpy as np

from core.methods.multibeam.goals import Goals
from core.methods.multibeam.scene import unit
from core.numeric import Complex, Real
from core.progress import Progress

ITERATIONS = 150
Slopes = Callable[[Real], tuple[Real, Real]]


class _Cancelled(Exception):
    """Leaves SciPy's loop."""


def climb(goals: Goals, start: Complex, progress: Progress, tolerance: float = 1e-9) -> Complex:
    """The best unit vector found from `start`, never costlier than it. Where the limits fail, the least miss."""
    found = [unit(start)]
    try:
        found.append(_improve(goals, found[0], progress, tolerance))
        if not goals.keeps(found[-1], 1e-4):
            found.append(_approach(goals, goals.best(np.array(found)), progress, tolerance))
            if goals.keeps(found[-1]):
                found.append(_improve(goals, found[-1], progress, tolerance))
    except _Cancelled:
        pass
    vectors = np.array(found)
    return vectors[goals.cost(goals.values(vectors), max(1e-6, 10 * tolerance)).argmin()]


def _improve(goals: Goals, start: Complex, progress: Progress, tolerance: float) -> Complex:
    """The best objective inside the limits."""
    scale = np.where(goals.falling, -1.0, 1.0) / np.r_[-2.0, goals.limits]
    shift = np.r_[0.0, np.where(goals.falling[1:], 1.0, -1.0)]

    def slopes(x: Real) -> tuple[Real, Real]:
        values, gradients = goals.slopes(x.view(complex))
        return scale * values + shift, scale[:, None] * gradients.view(float)

    return _usable(_minimise(slopes, start.view(float), progress, tolerance).view(complex), start)


def _approach(goals: Goals, start: Complex, progress: Progress, tolerance: float) -> Complex:
    """The largest share t of all limits at once: value ≥ t limit, and t mismatch ≤ limit."""
    falling = goals.falling[1:]

    def slopes(x: Real) -> tuple[Real, Real]:
        values, gradients = goals.slopes(x[:-1].view(complex))
        ratios, share = values[1:] / goals.limits, x[-1]
        jacobian = np.zeros((len(values), len(x)))
        jacobian[1:, :-1] = (np.where(falling, -share, 1.0) / goals.limits)[:, None] * gradients[1:].view(float)
        jacobian[0, -1], jacobian[1:, -1] = -1.0, np.where(falling, -ratios, -1.0)
        return np.append(-share, np.where(falling, 1 - share * ratios, ratios - share)), jacobian

    first = np.append(start.view(float), goals.share(goals.values(start[None])))
    return _usable(_minimise(slopes, first, progress, tolerance)[:-1].view(complex), start)


def _usable(found: Complex, start: Complex) -> Complex:
    return unit(found) if 0 < np.abs(found).max() < 1e100 else start


def _minimise(slopes: Slopes, start: Real, progress: Progress, tolerance: float) -> Real:
    """Minimise the first of the functions, keeping the others at or above zero."""
    from scipy.optimize import minimize

    last: dict[bytes, tuple[Real, Real]] = {}

    def at(x: Real) -> tuple[Real, Real]:
        if (key := x.tobytes()) not in last:
            if progress.cancelled:
                raise _Cancelled
            last.clear()
            last[key] = slopes(x)
        return last[key]

    limits: Any = {"type": "ineq", "fun": lambda x: at(x)[0][1:], "jac": lambda x: at(x)[1][1:]}
    with np.errstate(all="ignore"):  # a search that runs away is caught by its caller
        return minimize(
            lambda x: at(x)[0][0],
            start,
            jac=lambda x: at(x)[1][0].copy(),
            method="SLSQP",
            constraints=limits if len(at(start)[0]) > 1 else (),
            options={"maxiter": ITERATIONS, "ftol": tolerance},
        ).x
