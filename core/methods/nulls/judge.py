"""The verdict on a null design, by direct summation."""

import numpy as np

from core.arrays.directions import from_uv, toward
from core.methods.base import Judgement
from core.methods.nulls.settings import LEVEL_TOLERANCE_DB, NULL_DB, NullProblem, start_weights
from core.numeric import Complex, db, finite
from core.records import Check, Figure

COSTLY_DB = 3.0
LOST_BEAM_DB = 100.0  # past this loss, a level against the beam is a ratio of rounding errors


def judge(problem: NullProblem, weights: Complex) -> Judgement:
    settings = problem.settings
    row = problem.antenna.steering(settings.beam.vector)
    beam = abs(row @ weights)
    levels = db(problem.antenna.field(weights, settings.directions, exact=True)) - db(beam)
    checks = [
        Check.of(f"Null at {point}", "≤", NULL_DB, level, "dB")
        if point.level_db is None
        else Check.of(f"Level at {point}", "=", point.level_db, level, "dB", LEVEL_TOLERANCE_DB)
        for point, level in zip(settings.points, levels, strict=True)
    ]
    loss = db(np.abs(row) @ problem.amplitude) - db(beam)
    if loss > LOST_BEAM_DB:
        checks.append(Check.of("Beam loss", "≤", LOST_BEAM_DB, loss, "dB"))
    notes = (f"The beam is {loss:.1f} dB weaker than plain steering gives.",) if loss > COSTLY_DB else ()
    figures = [Figure("pattern_change_db", "Change elsewhere (RMS)", _change_elsewhere(problem, weights), "dB", 1)]
    if (nulls := np.isinf(settings.levels_db)).any():
        figures.insert(0, Figure("null_db", "Shallowest null", finite(levels[nulls].max()), "dB", 1))
    return Judgement(tuple(checks), float(beam), tuple(figures), notes)


def _change_elsewhere(problem: NullProblem, weights: Complex) -> float | None:
    """The RMS change of |F| / |F(beam)| from the start, in dB, further than a sidelobe's width from every point."""
    antenna, settings = problem.antenna, problem.settings
    width = 1 / max(antenna.aperture, 2)
    if antenna.axis is None:
        u, v = np.meshgrid(*[np.linspace(-1, 1, int(np.clip(4 / width, 41, 301)))] * 2)
        seen = np.hypot(u, v) < 1
        directions = from_uv(u[seen], v[seen])
    else:
        sines = np.linspace(-1, 1, int(np.clip(4 / width, 201, 100_001)))
        directions = toward(np.degrees(np.arcsin(sines)), np.degrees(np.arctan2(antenna.axis[1], antenna.axis[0])))
    rest = np.ones(len(directions), bool)
    for point in settings.directions:
        rest &= np.hypot(*(directions[:, :2] - point[:2]).T) > width
    directions = np.vstack([settings.beam.vector, directions[rest]])
    before, after = (np.abs(antenna.field(each, directions)) for each in (start_weights(problem), weights))
    if not (before[0] > 0 and after[0] > 0):
        return None
    change = (after / after[0] - before / before[0])[1:]
    change = change[np.isfinite(change)]
    return finite(db(np.sqrt(np.mean(change**2)))) if change.any() else None
