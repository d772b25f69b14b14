"""P5 to P8 with every weight free: local searches from several starts, in a small subspace.

At an optimum, (μ G + ν I) w is a sum of the rows that point at the two main lobes and along the channel's paths. Those
rows span few dimensions however long the array is, and on a half-wave line of isotropic elements G is the identity.
So the starts are compared in that span, and the best is refined in spans that follow its gradients.
"""

import numpy as np

from core.methods.base import Problem, Proposal
from core.methods.multibeam.baselines import ils_weights
from core.methods.multibeam.climb import climb
from core.methods.multibeam.combine import Combiner
from core.methods.multibeam.goals import Goals, goals_for, on_all_ports
from core.methods.multibeam.request import TOLERANCE, Bound, Quantity, bounds_of, objective_of
from core.methods.multibeam.scene import combined, scene_of, unit
from core.methods.multibeam.settings import MultibeamSettings
from core.numeric import Complex
from core.progress import Progress

MOST_DIMENSIONS = 24
REFINEMENTS = 40
_KRYLOV_STEPS = 6
_NUDGE = 0.05  # symmetric starts are saddle points


def free(problem: Problem[MultibeamSettings], progress: Progress) -> Proposal:
    return search(problem, objective_of(problem.settings), bounds_of(problem.settings), progress)


def search(
    problem: Problem[MultibeamSettings], objective: Quantity, bounds: tuple[Bound, ...], progress: Progress
) -> Proposal:
    goals = goals_for(scene_of(problem), objective, bounds, problem.chain.working)
    starts = _starts(problem, Combiner.of(problem, objective, bounds))
    core = _leading_span(goals)
    basis = _widened(core, starts[:2], 0.02)
    small = goals.within(basis)
    noise = np.random.default_rng([problem.settings.seed, 1]).normal(size=(len(starts), 2 * basis.shape[1]))
    best, history = goals.best(starts), []
    for done, start in enumerate(starts @ basis.conj() + _NUDGE * unit(noise.view(complex)), 1):
        best = goals.best(np.array([best, basis @ climb(small, start, progress, 1e-7)]))
        history.append(goals.objective(best))
        progress.report(0.8 * done / len(starts), f"Start {done} of {len(starts)}", on_all_ports(problem, best))
        if progress.cancelled:
            break
    previous = best
    for _ in range(REFINEMENTS):
        basis = _widened(core, np.vstack([best, previous, _directions(goals, core, best)]), 1e-7)
        previous, best = best, basis @ climb(goals.within(basis), best @ basis.conj(), progress)
        history.append(goals.objective(best))
        before, after = goals.cost(goals.values(np.array([previous, best])))
        if before - after < 1e-6 * abs(after) or progress.cancelled:
            break
    reason = f"The best of {len(starts)} starts"
    if not goals.keeps(best, TOLERANCE / 2):
        reason = f"None of {len(starts)} starts led to weights that keep the limits. This is the closest"
    return Proposal(on_all_ports(problem, best), reason, tuple(history), goals.quantities[0].title)


def _starts(problem: Problem[MultibeamSettings], combiner: Combiner) -> Complex:
    """The pattern-only design, the combiner's answer, and the scanning sub-beam turned and slid along the array."""
    scene, parts = scene_of(problem), combiner.parts
    starts = [ils_weights(problem), combined(parts, combiner.best_phase())]
    starts += list(combined(parts, scene.aligning_phase(parts) + 2 * np.pi * np.array([1, 2]) / 3))
    return unit(np.array(starts)[:, problem.chain.working])


def _leading_span(goals: Goals) -> Complex:
    """Orthonormal columns for the weights that the quantities respond to most."""
    blocks = [block for block in (*goals.blocks, np.sqrt(goals.pull)[:, None] * goals.lobes) if block.any()]
    rows = np.vstack([goals.lobes[:0], *(block / np.linalg.norm(block) for block in blocks)])
    _, sizes, vectors = np.linalg.svd(rows, full_matrices=False)
    return vectors[sizes > 3e-3][:MOST_DIMENSIONS].conj().T


def _directions(goals: Goals, core: Complex, vector: Complex) -> Complex:
    """Where to look next: each quantity's gradient, and what G makes of the mismatch's, again and again."""
    gradients = goals.slopes(vector)[1]
    directions = list(gradients)
    if goals.falling.any():
        step = gradients[goals.falling.argmax()]
        for _ in range(_KRYLOV_STEPS):
            step = unit(step - core @ (step @ core.conj()))
            step = (goals.root @ step).conj() @ goals.root
            directions.append(step := step.conj())
    return np.array(directions)


def _widened(basis: Complex, vectors: Complex, least: float) -> Complex:
    """An orthonormal basis with further columns for what it lacks of these rows."""
    rest = unit(vectors).T
    for _ in range(2):  # the second pass removes the first one's rounding
        rest = rest - basis @ (basis.conj().T @ rest)
    columns, sizes, _ = np.linalg.svd(rest, full_matrices=False)
    return np.hstack([basis, columns[:, sizes > least]])
