"""The pattern engine against the direct NumPy sum."""

import numpy as np

from core.arrays.directions import toward
from core.arrays.elements import Isotropic
from core.patterns.antenna import Antenna
from core.patterns.metrics import pattern_figures
from tests.benchmarks.harness import Row, peak_memory_mb, seconds, timed

TITLE = "Patterns"
THETA, PHI = np.linspace(0, 90, 181), np.linspace(0, 360, 361)
BEAM = toward(20, 30)


def jittered(side):
    """A half-wave square grid with every element up to 0.1 λ off its place, and weights that steer it."""
    places = np.indices((side, side)).reshape(2, -1).T / 2 + np.random.default_rng(0).uniform(-0.1, 0.1, (side**2, 2))
    antenna = Antenna(np.column_stack([places, np.zeros(side**2)]), Isotropic())
    return antenna, antenna.steered(BEAM)


def pattern(antenna, weights):
    return antenna.field(weights, toward(THETA[:, None], PHI))


def _pattern_of(side):
    pattern(*jittered(side))


def _direct(antenna, weights):
    return np.array([np.exp(2j * np.pi * (toward(theta, PHI) @ antenna.positions.T)) @ weights for theta in THETA])


def run():
    small, large = jittered(32), jittered(100)
    ours, field = timed(lambda: pattern(*small), 10)
    direct, truth = timed(lambda: _direct(*small), 2)
    what = "Jittered 32 × 32 on 181 × 361 directions"
    yield Row(
        what, f"{seconds(ours)}, {direct / ours:.0f} times faster than the direct sum", "100", direct > 100 * ours
    )
    error = np.abs(field - truth).max() / np.abs(truth).max()
    yield Row("Its largest error, against the peak", f"{error:.1e}", "1e-8", error < 1e-8)
    memory = peak_memory_mb(_pattern_of, 32)
    yield Row("Its peak memory, imports included", f"{memory:.0f} MB", "300 MB", memory < 300)
    larger, _ = timed(lambda: pattern(*large), 10)
    yield Row("Jittered 100 × 100", f"{seconds(larger)}, {larger / ours:.2f} times as long", "3", larger < 3 * ours)
    line = Antenna(np.outer(np.arange(20_000) / 2, [1, 0, 0]), Isotropic())
    for name, antenna in (("32 × 32", small[0]), ("100 × 100", large[0]), ("a line of 20,000", line)):
        took, _ = timed(lambda antenna=antenna: pattern_figures(antenna, antenna.steered(BEAM), BEAM[None], 30))
        yield Row(f"Directivity, beamwidths and sidelobe level of {name}", seconds(took))
