"""The search for a shaped beam's best basin: many chains of damped Langevin dynamics, cooled together.

The energy is ½ Σ (distance of |F| from the mask)² − μ N log(gain) on a coarse grid, in single precision.
"""

from dataclasses import replace

import numpy as np

from core.methods.mask.samples import Samples, even_samples
from core.methods.mask.settings import MaskProblem
from core.methods.mask.starts import spread_beams
from core.methods.mask.transform import Matrix, Transform, nufft_axes, steering_rows, transform
from core.methods.mask.variables import Variables
from core.numeric import Complex, Real
from core.progress import Progress

X = dict(mu=0.03, hot=0.04, cold=0.003, p=0.0)
_WORK = 2e10  # at normal effort: chains × steps × the terms of one step
_MOST_CHAINS, _FEWEST_CHAINS = 32, 4
_FEWEST_STEPS, _ENOUGH_STEPS, _STEPS_AN_ELEMENT = 150, 3000, 250
_BATCH_GAIN = 6  # a term of a batched single-precision product costs this much less than one of a lone product
_KICK_EVERY, _KEPT_SPEED = 4, 0.8
_QUENCH = 0.95


def explore(
    problem: MaskProblem,
    variables: Variables,
    given: Complex | None,
    effort: float,
    random: np.random.Generator,
    progress: Progress,
) -> Complex:
    """The distinct weights (B, N) that the chains end on, the most promising first. Half start from `given`."""
    samples = even_samples(problem.antenna, problem.settings, 4, 2.2)
    count = np.count_nonzero(variables.amplitude)
    size = np.sqrt(variables.amplitude @ variables.amplitude / count)
    scaled = replace(variables, amplitude=(variables.amplitude / size).astype(np.float32))
    field_of, terms = _normalised_transform(problem, samples)
    chains = int(
        np.clip(effort * _WORK / (terms * _ENOUGH_STEPS), _FEWEST_CHAINS, _MOST_CHAINS * max(effort, 1) ** 0.5)
    )
    steps = int(max(min(effort * _WORK / (terms * chains), _STEPS_AN_ELEMENT * count * effort**0.5), _FEWEST_STEPS))
    widths = random.uniform(0.8, 1.1, (chains, 1)) * random.choice([-1, 1], (chains, 2))
    widths[:2] = [[0.95, 0.95], [0.95, -0.95]]
    starts = spread_beams(problem, samples[samples.main], widths)
    if given is not None:
        starts[1::2] = given
    # Most chains start hot enough to forget their start. The first few only loosen it, as a large array needs.
    hottest = X["hot"] * np.minimum(0.1 * 1.6 ** np.arange(chains), 1)
    time_step = 1 / (_largest_gain(field_of, len(starts[0]), random) * scaled.amplitude.max())
    weights, energy = _anneal(field_of, scaled, samples, starts, hottest, steps, time_step, random, progress, size)
    order = np.argsort(energy)
    distinct = np.r_[True, np.diff(energy[order]) > 2e-6 * count]  # mirror images have the same energy
    return size * weights[order[distinct]].astype(complex)


def _normalised_transform(problem: MaskProblem, samples: Samples) -> tuple[Transform, float]:
    """The field map with columns of unit mean square, and the terms that one step of one chain costs."""
    positions = problem.antenna.positions
    pattern = samples.pattern / np.sqrt(len(samples) * np.mean(np.abs(samples.pattern) ** 2))
    by_matrix, by_nufft = (
        len(samples) * (len(positions) + 100),
        _BATCH_GAIN * nufft_axes(positions, samples.directions)[1],
    )
    if pattern.ndim == 1 and by_nufft < by_matrix:
        return transform(positions, samples.directions, pattern, 1e-4), by_nufft
    return Matrix(steering_rows(positions, samples.directions, pattern).astype(np.complex64)), by_matrix


def _largest_gain(field_of: Transform, count: int, random: np.random.Generator) -> float:
    """The map's norm, by power iteration."""
    vector = random.normal(size=count) + 0j
    for _ in range(15):
        vector = field_of.adjoint(field_of.forward(vector / np.linalg.norm(vector)))
    return float(np.sqrt(np.linalg.norm(vector)))


def _anneal(
    field_of: Transform,
    variables: Variables,
    samples: Samples,
    starts: Complex,
    hottest: Real,
    steps: int,
    time_step: float,
    random: np.random.Generator,
    progress: Progress,
    size: float,
) -> tuple[Complex, Real]:
    count, time_step = np.count_nonzero(variables.amplitude), float(time_step)
    floor, ceiling = samples.main.astype(np.float32), samples.ceiling.astype(np.float32)
    x = variables.of(starts).astype(np.float32)
    speed, reward = np.zeros_like(x), X["mu"] * count
    first = np.abs(field_of.forward(variables.weights(x))[:, samples.main])
    gain = np.sqrt(np.mean(first**2, axis=1, keepdims=True)).astype(np.float32) + np.float32(1e-6)
    for step in range(steps):
        weights = variables.weights(x)
        field = field_of.forward(weights)
        level = np.abs(field) + 1e-12
        allowed = np.minimum(np.maximum(level, gain * floor), gain * ceiling)
        excess = level - allowed
        if step % _KICK_EVERY == 0:
            held = np.einsum("ij,ij->i", allowed, allowed * (excess != 0))
            gain *= np.exp((np.einsum("ij,ij->i", excess, allowed) + reward) / (2 * held + 10 * reward))[:, None]
            share = step / steps
            heat = hottest ** (1 - share) * np.minimum(X["cold"], hottest / 3) ** share * (share < _QUENCH)
            kick = np.sqrt(12 * (1 - _KEPT_SPEED**2) * heat).astype(np.float32)[:, None]
            speed = _KEPT_SPEED * speed + kick * (random.random(x.shape, np.float32) - 0.5)
        if step % 100 == 0:
            x = variables.of(weights)
            progress.report(
                step / steps, "Searching", size * weights[_energy(excess, gain, reward).argmin()].astype(complex)
            )
        if progress.cancelled:
            break
        field *= excess / level
        speed -= time_step * variables.pull(x, weights, field_of.adjoint(field).astype(np.complex64, copy=False))
        x = x + time_step * speed
    return weights, _energy(excess, gain, reward)


def _energy(excess: Real, gain: Real, reward: float) -> Real:
    return np.einsum("ij,ij->i", excess, excess) / 2 - reward * np.log(gain[:, 0])
