"""Maxima of a sampled function, refined between the samples."""

from collections.abc import Callable

import numpy as np

from core.numeric import Indices, Real


def local_maxima(values: Real) -> Indices:
    """Samples no lower than their neighbours, the ends included, one for each plateau. NaN is lower than anything."""
    padded = np.r_[-np.inf, np.nan_to_num(values, nan=-np.inf, neginf=-np.inf), -np.inf]
    return np.flatnonzero((padded[1:-1] > padded[:-2]) & (padded[1:-1] >= padded[2:]))


def parabola_tops(values: Real, peaks: Indices) -> Real:
    """The height of the parabola through each peak and its neighbours: a cheap way to rank peaks."""
    inner = (peaks > 0) & (peaks < len(values) - 1)
    left, right = values[peaks - inner], values[peaks + inner]
    bend = 2 * values[peaks] - left - right
    return values[peaks] + np.nan_to_num((right - left) ** 2 / (8 * np.where(bend > 0, bend, np.inf)))


def refine(function: Callable[[Real], Real], grid: Real, peaks: Indices, rounds: int = 4) -> tuple[Real, Real]:
    """Where `function` is highest between each peak's neighbours on the grid, and its value there.

    Each round narrows the bracket fourfold. `function` maps an array of places to values of the same shape.
    """
    low, high = grid[np.maximum(peaks - 1, 0)], grid[np.minimum(peaks + 1, len(grid) - 1)]
    rows = np.arange(len(peaks))
    for _ in range(rounds):
        places = np.linspace(low, high, 9, axis=1)
        values = np.nan_to_num(function(places), nan=-np.inf)
        best = values.argmax(axis=1)
        low, high = places[rows, np.maximum(best - 1, 0)], places[rows, np.minimum(best + 1, 8)]
    return places[rows, best], values[rows, best]


def refine_2d(function: Callable[[Real], Real], points: Real, step: Real, rounds: int = 8) -> tuple[Real, Real]:
    """The same in a plane, from points (K, 2) within about `step` (2,) of their maxima. Each round halves the step."""
    stencil = np.stack(np.meshgrid([0, -1, 1], [0, -1, 1]), axis=-1).reshape(9, 2)
    rows = np.arange(len(points))
    for level in range(rounds):
        places = points[:, None] + stencil * step * 0.7 / 2**level
        values = np.nan_to_num(function(places), nan=-np.inf)
        best = values.argmax(axis=1)
        points = places[rows, best]
    return points, values[rows, best]
