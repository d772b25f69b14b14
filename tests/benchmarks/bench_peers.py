"""Beside other libraries, on the same problems in one run. Needs the `bench` extra."""

from importlib.metadata import version

import numpy as np

from core import verify
from core.design import problem_of
from core.patterns.antenna import Antenna
from core.patterns.metrics import pattern_figures
from tests.benchmarks.bench_nulls import line, solver_time
from tests.benchmarks.bench_patterns import BEAM, PHI, THETA, jittered, pattern
from tests.benchmarks.harness import Row, seconds, timed

TITLE = "Beside other libraries"
PENALTY, DEPTH_DB = 10.0, -80.0


def _patterns():
    import phased_array

    name, (antenna, weights) = f"phased-array-modeling {version('phased-array-modeling')}", jittered(32)
    x, y, _ = antenna.positions.T

    def their_field(theta_deg):
        """A few rows at a time: all at once, its directions × elements matrices take gigabytes."""
        theta, phi = np.meshgrid(np.radians(theta_deg), np.radians(PHI), indexing="ij")
        parts = zip(np.array_split(theta, 20), np.array_split(phi, 20), strict=True)
        rows = [phased_array.array_factor_vectorized(*part, x, y, weights, 2 * np.pi) for part in parts]
        return theta, phi, np.vstack(rows)

    def our_directivity():
        fresh = Antenna(antenna.positions, antenna.element)  # nothing cached
        return pattern_figures(fresh, weights, BEAM[None], 30)[0][0].value

    ours, field = timed(lambda: pattern(antenna, weights), 10)
    theirs, (_, _, other) = timed(lambda: their_field(THETA), 2)
    apart = np.abs(field - other).max() / np.abs(other).max()
    measured = f"{seconds(ours)} against {seconds(theirs)}: {theirs / ours:.0f} times faster; {apart:.0e} apart"
    yield Row(f"Jittered 32 × 32 on 181 × 361 directions, against {name}", measured, "50", theirs > 50 * ours)
    ours, dbi = timed(our_directivity, 5)
    theirs, ratio = timed(lambda: phased_array.compute_directivity(*their_field(2 * THETA)), 2)
    measured = f"{seconds(ours)} against {seconds(theirs)}: {theirs / ours:.0f} times faster"
    measured += f"; {dbi:.3f} and {10 * np.log10(ratio):.3f} dBi"
    what = "Its directivity (ours with beamwidths and sidelobe level; theirs on a 1° grid)"
    yield Row(what, measured, "50", theirs > 50 * ours)


def _manifold(problem):
    """Conjugate gradients on the complex circle, with the nulls held by an augmented Lagrangian until DEPTH_DB.

    Its line search stalls near −90 dB, so asking for more would only waste its time.
    """
    import pymanopt

    beam = problem.antenna.steering(problem.settings.beam.vector) / problem.antenna.count
    rows = problem.antenna.steering(problem.settings.directions) / problem.antenna.count
    circle, x = pymanopt.manifolds.ComplexCircle(len(beam)), np.exp(-1j * np.angle(beam))
    shift = np.zeros(len(rows), complex)

    @pymanopt.function.numpy(circle)
    def cost(x):
        return PENALTY * np.linalg.norm(rows @ x + shift) ** 2 - abs(beam @ x) ** 2

    @pymanopt.function.numpy(circle)
    def gradient(x):
        return 2 * (PENALTY * (rows @ x + shift) @ rows.conj() - (beam @ x) * beam.conj())

    optimizer = pymanopt.optimizers.ConjugateGradient(verbosity=0)
    for _ in range(30):
        x = optimizer.run(pymanopt.Problem(circle, cost, euclidean_gradient=gradient), initial_point=x).point
        if np.abs(rows @ x).max() < 10 ** (DEPTH_DB / 20) * abs(beam @ x):
            break
        shift += rows @ x
    return x


def _made_exact(problem, x):
    """The least phase change that makes the nulls exact. A shallower null would cost less gain."""
    rows = problem.antenna.steering(problem.settings.directions)
    for _ in range(3):
        slopes, left = 1j * rows * x, rows @ x
        x = x * np.exp(-1j * np.linalg.lstsq(np.vstack([slopes.real, slopes.imag]), np.r_[left.real, left.imag])[0])
    return x


def _nulls():
    """On the two longer lines, one null is on the first sidelobe, where it costs the most gain."""
    for count, nulls in ((16, (-30, 33, 50)), (64, (-30, 12.6, 50)), (1024, (-30, 10.16, 50))):
        design = line(count, nulls)
        ours, result = solver_time(design)
        theirs, x = timed(lambda design=design: _manifold(problem_of(design)))
        own, other = result.metrics, verify(design, _made_exact(problem_of(design), x)).metrics
        what = f"Three nulls on {count:,} elements, against pymanopt {version('pymanopt')} run to {-DEPTH_DB:g} dB down"
        measured = f"{seconds(ours)} against {seconds(theirs)}: {theirs / ours:.1f} times faster"
        yield Row(what, measured, "faster", ours < theirs)
        losses = own["beam_loss_db"], other["beam_loss_db"]
        measured, what = (
            "{:.6f} dB against {:.6f} dB".format(*losses),
            "Beam loss, with its nulls made exact afterwards",
        )
        yield Row(what, measured, "no more, to 0.000001 dB", losses[0] <= losses[1] + 1e-6)


def run():
    yield from _patterns()
    yield from _nulls()
