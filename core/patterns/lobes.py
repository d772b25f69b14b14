"""The main lobe's peak and the highest sidelobe, over all that the array can see."""

from dataclasses import dataclass

import numpy as np

from core.arrays.directions import from_uv, toward
from core.numeric import Bools, Complex, Indices, Real
from core.patterns.antenna import Antenna
from core.patterns.peaks import local_maxima, parabola_tops, refine, refine_2d

MOST_SAMPLES = 3e6
_REFINED = 6
_LINE_NOISE, _PLANE_NOISE = 1e-10, 1e-8  # of Σ|w|: below these, a "lobe" is the transform's rounding


@dataclass(frozen=True, eq=False)
class Lobes:
    """Directions are unit vectors, levels |F|. `sidelobe` is None where there is none."""

    peak: Real
    peak_level: float
    sidelobe: Real | None = None
    sidelobe_level: float = 0.0


def find_lobes(antenna: Antenna, weights: Complex, beams: Real) -> Lobes | None:
    """Every lobe that holds one of `beams` (K, 3) is a main lobe, and the highest of them gives the peak.

    A line is searched in the plane through its axis and +z; any other array over the half space that holds the first
    beam. None where the array is too large to sample, or the element is unknown there.
    """
    if antenna.axis is not None:
        return _line_lobes(antenna, antenna.axis, weights, beams)
    return _plane_lobes(antenna, weights, beams)


def highest_direction(antenna: Antenna, weights: Complex) -> Real:
    """The direction of the highest lobe in front; of those within 0.26 dB, that nearest to broadside."""
    if antenna.axis is not None:
        phi = np.degrees(np.arctan2(antenna.axis[1], antenna.axis[0]))
        directions = toward(np.linspace(-90, 90, int(min(np.pi / antenna.step(8), MOST_SAMPLES)) | 1), phi)
    else:
        axis = np.linspace(-1, 1, int(min(2 / antenna.step(4), np.sqrt(MOST_SAMPLES))) | 1)
        directions = from_uv(axis[:, None], axis).reshape(-1, 3)
    levels = np.nan_to_num(np.abs(antenna.field(weights, directions)))
    rivals = directions[levels >= 0.97 * levels.max()]
    lobes = find_lobes(antenna, weights, rivals[[rivals[:, 2].argmax()]])
    return lobes.peak if lobes else directions[levels.argmax()]


def _climb(levels: Real, places: Indices, offsets: Indices) -> Indices:
    """Walk uphill from flat indices into `levels`, whose rim is −inf."""
    flat = levels.ravel()
    while True:
        around = places[:, None] + offsets
        better = around[np.arange(len(places)), flat[around].argmax(axis=1)]
        if (better == places).all():
            return places
        places = np.unique(better)


def _line_lobes(antenna: Antenna, axis: Real, weights: Complex, beams: Real) -> Lobes | None:
    count = int(np.pi / antenna.step(8)) + 2
    if count > MOST_SAMPLES:
        return None
    for side in (np.array([0, 0, -1.0 if beams[0, 2] < 0 else 1.0]), beams[0], np.array([1.0, 0, 0])):
        across = side - (side @ axis) * axis
        if np.linalg.norm(across) > 1e-6:
            break
    across = across / np.linalg.norm(across)

    def direction(angle: Real) -> Real:
        return np.sin(angle)[..., None] * axis + np.cos(angle)[..., None] * across

    def level(angle: Real) -> Real:
        return np.abs(antenna.field(weights, direction(angle)))

    grid = np.linspace(-np.pi / 2, np.pi / 2, count | 1)
    samples = level(grid)
    nearest = np.round((np.arcsin(np.clip(beams @ axis, -1, 1)) - grid[0]) / (grid[1] - grid[0])).astype(int)
    nearest = nearest[np.isfinite(samples[nearest])]
    if not len(nearest):
        return None
    if np.nanmin(samples) > (1 - 1e-9) * np.nanmax(samples):
        return Lobes(beams[0], float(np.nanmax(samples)))
    padded = np.r_[-np.inf, np.nan_to_num(samples, nan=-np.inf), -np.inf]
    mains = _climb(padded, nearest + 1, np.array([0, -1, 1])) - 1
    (where,), (height,) = refine(level, grid, mains[[parabola_tops(samples, mains).argmax()]], rounds=7)
    others = local_maxima(samples)
    others = others[~np.isin(others, np.r_[mains - 1, mains]) & (samples[others] > _LINE_NOISE * height)]
    if not len(others):
        return Lobes(direction(where), height)
    places, heights = refine(level, grid, others[np.argsort(-parabola_tops(samples, others))[:_REFINED]], rounds=3)
    return Lobes(direction(where), height, direction(places[heights.argmax()]), heights.max())


def _plane_lobes(antenna: Antenna, weights: Complex, beams: Real) -> Lobes | None:
    # Depth makes the pattern turn ever faster in u and v toward the horizon; it is given thrice the samples.
    halves = np.maximum(np.ceil(5 * (antenna.extent[:2] + 3 * antenna.extent[2])), 40).astype(int)
    if np.prod(2.0 * halves) > MOST_SAMPLES:
        return None
    facing = np.array([1, 1, -1.0 if beams[0, 2] < 0 else 1.0])

    def level(points: Real) -> Real:
        return np.abs(antenna.field(weights, from_uv(points[..., 0], points[..., 1]) * facing))

    step = 1 / halves
    grid = np.stack(np.meshgrid(*(np.arange(-n - 2, n + 3) / n for n in halves), indexing="ij"), axis=-1)
    seen = np.hypot(grid[..., 0], grid[..., 1]) < 1 + step.min()
    samples = np.full(seen.shape, -np.inf)
    samples[seen] = np.nan_to_num(level(grid[seen]), nan=-np.inf)
    offsets = (np.array([0, -1, 1])[:, None] * samples.shape[1] + np.array([0, -1, 1])).ravel()
    flat, points = samples.ravel(), grid.reshape(-1, 2)
    nearest = np.ravel_multi_index(tuple(np.round(beams[:, :2] * halves + halves + 2).astype(int).T), samples.shape)
    nearest = nearest[np.isfinite(flat[nearest])]
    if not len(nearest):
        return None
    mains = _climb(samples, nearest, offsets)
    (where,), (height,) = refine_2d(level, points[mains[[flat[mains].argmax()]]], 2 * step, rounds=16)
    peak = from_uv(*where) * facing
    others = np.flatnonzero(flat > _PLANE_NOISE * height)
    for offset in offsets[1:]:
        others = others[flat[others] >= flat[others + offset]]
    others = others[np.argsort(-flat[others])[: 60 + len(mains)]]
    others = others[_behind_a_dip(samples, others, mains)]
    if not len(others):
        return Lobes(peak, height)
    places, heights = refine_2d(level, points[others[flat[others] > 0.9 * flat[others[0]]]], step)
    return Lobes(peak, height, from_uv(*places[heights.argmax()]) * facing, heights.max())


def _behind_a_dip(samples: Real, peaks: Indices, mains: Indices) -> Bools:
    """Whether each peak is cut off from the nearest main peak. The false peaks of a slanted ridge are not."""
    starts, ends = (np.column_stack(np.unravel_index(places, samples.shape)) for places in (peaks, mains))
    ends = ends[np.linalg.norm(starts[:, None] - ends, axis=2).argmin(axis=1)]
    path = np.linspace(starts, ends, max(samples.shape)).round().astype(int)
    return samples[path[..., 0], path[..., 1]].min(axis=0) < 0.97 * samples.ravel()[peaks]
