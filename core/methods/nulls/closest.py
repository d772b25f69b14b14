"""The closest answer, where the points cannot all be met exactly."""

import numpy as np

from core.methods.nulls.settings import NULL_DB
from core.methods.nulls.system import System
from core.numeric import Complex, Real, db
from core.progress import Progress

_TRIED = 6
_MARGIN_DB = 0.5
_DB_PER_NEPER = 20 / np.log(10)


def squared_miss(phases: Real, system: System) -> tuple[float, Real]:
    """The sum of the squared misses in dB, with a light charge for beam loss, and its gradient."""
    x = np.exp(1j * phases)
    fields, beam = system.rows @ x + 1e-18, system.beam @ x + 1e-18
    got = db(fields / beam)
    miss = np.where(system.levels > 0, got - db(system.levels), np.maximum(got - NULL_DB + _MARGIN_DB, 0))
    loss, charge = -db(beam), 1e-4
    pull = (2 * miss / fields) @ system.rows - (2 * miss.sum() + 2 * charge * loss) / beam * system.beam
    return float(miss @ miss + charge * loss**2), -_DB_PER_NEPER * (pull * x).imag


def closest(system: System, starts: list[Complex], progress: Progress) -> Complex:
    from scipy.optimize import minimize

    found = sorted(starts, key=system.miss_db)[:_TRIED]
    for x in [*found, starts[0]]:
        if progress.cancelled:
            break
        run = minimize(squared_miss, np.angle(x), (system,), "L-BFGS-B", jac=True, options={"maxiter": 200})
        found.append(np.exp(1j * run.x))
    return min(found, key=lambda x: (round(system.miss_db(x), 2), -abs(system.beam @ x)))
