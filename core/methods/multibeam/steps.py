"""Multibeam weights on the hardware's steps."""

import numpy as np

from core.hardware.search import search_steps
from core.methods.base import Problem
from core.methods.multibeam.baselines import BASELINES
from core.methods.multibeam.goals import goals_of
from core.methods.multibeam.request import TOLERANCE
from core.methods.multibeam.settings import MultibeamSettings
from core.numeric import Complex, Real
from core.progress import Progress

_SLACK = 0.45 * TOLERANCE


def on_steps(problem: Problem[MultibeamSettings], wanted: Complex, progress: Progress) -> Complex:
    """Limits first, then the objective. A baseline has neither, and gets the steps nearest to its own weights."""
    chain = problem.chain
    if problem.settings.solver in BASELINES:
        return search_steps(chain, wanted, wanted.conj()[None], _distance, progress)
    goals = goals_of(problem)
    rows = np.zeros((len(goals.rows), len(wanted)), complex)
    rows[:, chain.working] = goals.rows

    def cost(fields: Complex, norms: Real) -> Real:
        return goals.cost(goals.from_fields(fields, norms), _SLACK)

    return search_steps(chain, wanted, rows, cost, progress)


def _distance(fields: Complex, norms: Real) -> Real:
    return -(np.abs(fields[:, 0]) ** 2) / norms
