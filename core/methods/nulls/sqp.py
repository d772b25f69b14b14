"""The default solver: sequential quadratic programming along the set where every point is met.

It maximises Re(goal @ x) over the phases φ of x, subject to (rowₖ − Lₖ exp(jψₖ) beam) @ x = 0, with one free phase ψ
for each level L. The Lagrangian's Hessian is nearly diagonal, so a step costs N K² for N elements and K points.
"""

from dataclasses import dataclass

import numpy as np

from core.methods.base import Proposal
from core.methods.nulls.closest import closest
from core.methods.nulls.settings import NullProblem
from core.methods.nulls.system import System
from core.numeric import Complex, Real, db
from core.progress import Progress

LONGEST_STEP = 0.5  # radians
_EXACT, _NEAR = 1e-14, 1e-10  # residuals, against the beam's most


@dataclass(frozen=True, eq=False)
class _Run:
    x: Complex
    value: float
    exact: bool
    proved: bool  # no phases do better
    history: tuple[float, ...]


class _Constraints:
    """The residual and its Jacobian over z = (φ, ψ), as real and imaginary parts."""

    def __init__(self, system: System) -> None:
        beam, rows, movable = system.beam, system.rows, system.movable
        self.beam, self.goal, self.count = beam, system.goal, len(beam)
        self.level_rows, self.levels = rows[movable & (system.levels > 0)], system.levels[movable & (system.levels > 0)]
        self.null_rows = rows[movable & (system.levels == 0)]
        if len(self.null_rows) > 1:  # close nulls are nearly dependent; an orthonormal basis means the same
            _, sizes, basis = np.linalg.svd(self.null_rows, full_matrices=False)
            self.null_rows = basis[sizes > 1e-12 * sizes[0]] * np.linalg.norm(beam)
        self.size = len(self.null_rows) + len(self.levels)

    def place(self, phases: Real) -> Real:
        x = np.exp(1j * phases)
        return np.concatenate([phases, np.angle(self.level_rows @ x) - np.angle(self.beam @ x)])

    def terms(self, z: Real) -> tuple[Complex, Complex, Complex]:
        """x, the terms of each constraint's sum, and their derivatives by z over j."""
        x = np.exp(1j * z[: self.count])
        if not len(self.levels):
            terms = self.null_rows * x
            return x, terms, terms
        wanted = self.levels * np.exp(1j * z[self.count :])
        terms = np.concatenate([self.null_rows, self.level_rows - np.outer(wanted, self.beam)]) * x
        by_psi = np.concatenate([np.zeros((len(self.null_rows), len(wanted))), np.diag(-wanted * (self.beam @ x))])
        return x, terms, np.concatenate([terms, by_psi], axis=1)


def _least_norm(slopes: Complex, curvature: Real, residual: Complex, gradient: Real | None) -> tuple[Real, Complex]:
    """The step s that minimises gradient·s + ½ s·curvature·s with j slopes @ s = −residual, and its multipliers."""
    jacobian = np.concatenate([-slopes.imag, slopes.real])
    scaled, half = jacobian / curvature, len(residual)
    normal, wanted = scaled @ jacobian.T, np.concatenate([residual.real, residual.imag])
    diagonal = normal.ravel()[:: 2 * half + 1]
    diagonal += 1e-13 * diagonal.sum() + 1e-300
    multipliers = np.linalg.solve(normal, wanted if gradient is None else wanted - scaled @ gradient)
    step = -multipliers @ scaled
    return step if gradient is None else step - gradient / curvature, multipliers[:half] + 1j * multipliers[half:]


def _capped(step: Real) -> Real:
    return step * min(1.0, LONGEST_STEP / (np.abs(step).max() + 1e-300))


def _restore(constraints: _Constraints, z: Real, curvature: Real, tolerance: float, steps: int) -> tuple[Real, bool]:
    """Gauss-Newton back onto the constraints."""
    for _ in range(steps):
        _, terms, slopes = constraints.terms(z)
        residual = terms.sum(axis=1)
        if np.abs(residual).max() < tolerance:
            return z, True
        z = z + _capped(_least_norm(slopes, curvature, residual, None)[0])
    return z, False


def _climb(constraints: _Constraints, phases: Real, progress: Progress) -> _Run:
    count, goal = constraints.count, constraints.goal
    scale = np.concatenate([np.abs(goal) + 1e-3 / count, 0.1 * constraints.levels**2])
    z, exact = _restore(constraints, constraints.place(phases), scale, _NEAR, 60)
    z[:count] -= np.angle(goal @ np.exp(1j * z[:count]))
    curvature, damping, proved = scale, 1e-3, False
    history = [float(abs(goal @ np.exp(1j * z[:count])))]
    for _ in range(200 if exact else 0):
        x, terms, slopes = constraints.terms(z)
        pull, residual = goal * x, terms.sum(axis=1)
        gradient = np.concatenate([pull.imag, np.zeros(len(z) - count)])
        bend = -(_least_norm(slopes, curvature, residual, gradient)[1].conj() @ slopes).real
        bend[:count] += pull.real
        curvature = np.abs(bend) + damping * scale
        step = _least_norm(slopes, curvature, residual, gradient)[0]
        if -gradient @ step < 1e-9 or damping > 1e4 or progress.cancelled:
            # With every curvature positive, x also solves the convex relaxation |x| ≤ 1, so it is the global best.
            proved = damping < 1 and bool((bend > -1e-9 * scale).all())
            break
        trial, landed = _restore(constraints, z + _capped(step), curvature, _NEAR, 8)
        total = goal @ np.exp(1j * trial[:count])
        if landed and abs(total) > history[-1]:
            z, damping = trial, max(damping / 3, 1e-4)
            z[:count] -= np.angle(total)
            history.append(float(abs(total)))
        else:
            damping = max(damping * 5, 0.05)
    if exact:
        z = _restore(constraints, z, scale, _EXACT, 3)[0]
    return _Run(np.exp(1j * z[:count]), history[-1], exact, proved, tuple(history))


def start_count(elements: int, points: int) -> int:
    """Many starts where each is cheap, and where the local optima differ most."""
    return int(np.clip(2e4 / (elements * (points + 2)), 4, 24))


def _agreed(runs: list[_Run], best: _Run) -> bool:
    """Whether four starts have reached the best value, to 0.0001 dB."""
    return best.exact and sum(run.exact and abs(run.value - best.value) < 1e-5 * best.value for run in runs) >= 4


def solve(problem: NullProblem, progress: Progress) -> Proposal:
    system = System.of(problem)
    constraints = _Constraints(system)
    if not constraints.size:
        return Proposal(system.weights(system.start), "No point that phases can move; these are the start phases")
    starts, phases = start_count(constraints.count, constraints.size), np.angle(system.start)
    runs = [_climb(constraints, phases, progress)]
    best, random = runs[0], np.random.default_rng(problem.settings.seed)
    while len(runs) < starts and not best.proved and not _agreed(runs, best) and not progress.cancelled:
        spread = (0.3, 0.1, 0.8, 1.5)[len(runs) % 4]
        runs.append(_climb(constraints, phases + random.normal(0, spread, len(phases)), progress))
        best = max(runs, key=lambda run: (run.exact and system.miss_db(run.x) == 0, run.value))
        progress.report(len(runs) / (starts + 1), f"Start {len(runs)} of {starts}", system.weights(best.x))
    if not best.exact or system.miss_db(best.x) > 0:
        x = closest(system, [system.start, *(run.x for run in runs)], random, progress)
        return Proposal(system.weights(x), "No start met every point exactly; this is the closest found")
    aim = "keep more beam gain" if problem.start_phase is None else "stay nearer to the start phases"
    reason = f"Converged; no phases that meet the points {aim}" if best.proved else f"The best of {len(runs)} starts"
    if problem.chain.phase_levels:
        reason = "Solved with continuous phases, then searched on the shifters' steps"
    label = "Beam loss (dB)" if problem.start_phase is None else "Distance from the start (dB)"
    return Proposal(system.weights(best.x), reason, tuple(-db(best.history)), label)
