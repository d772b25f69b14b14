"""Nulls on the phase shifters' steps.

One step moves a point's field by a known amount, so the task is to pick moves whose sum cancels what rounding left.
Single moves get near. Then two lists of random sums of moves, on different elements, are matched against each other:
lists of n sums try n² combinations at the cost of n nearest-neighbour look-ups.
"""

from dataclasses import dataclass

import numpy as np

from core.methods.nulls.settings import LEVEL_TOLERANCE_DB, NULL_DB, NullProblem
from core.methods.nulls.system import System
from core.numeric import Complex, Indices, Real, from_db
from core.progress import Progress

ROUNDS = 24
DEEP_ENOUGH_DB = -60.0  # below the limit of a null
_TREE_SUMS, _DENSE_SUMS, _MOST_TREE_POINTS = 30_000, 2_500, 4
_SHORTLIST = 200


@dataclass(eq=False)
class _Search:
    system: System
    x: Complex
    step: float
    least_beam: float

    @property
    def rows(self) -> Complex:
        return np.vstack([self.system.beam, self.system.rows])

    def moves(self) -> tuple[Complex, Complex]:
        """The fields (1 + K,), beam first, and what each move (2 N, 1 + K) adds. Move 2n steps n up, 2n + 1 down."""
        terms = (self.rows * self.x).T
        turns = np.exp([1j * self.step, -1j * self.step]) - 1
        return terms.sum(axis=0), (terms[:, None] * turns[:, None]).reshape(-1, terms.shape[1])

    def apply(self, moves: Indices) -> None:
        self.x[moves // 2] *= np.exp(1j * self.step * (1 - 2 * (moves % 2)))

    def cost(self, fields: Complex) -> Real:
        """The worst point's error over its limit, for fields (…, 1 + K). Infinite where the beam has lost too much."""
        beam, levels = np.abs(fields[..., :1]) + 1e-300, self.system.levels
        errors = np.abs(np.abs(fields[..., 1:]) / beam - levels) / _limits(levels)
        return np.where(beam[..., 0] >= self.least_beam, errors.max(axis=-1), np.inf)

    def linear(self, fields: Complex, changes: Complex) -> tuple[Real, Real]:
        """The errors over their limits as one real vector, and each change's effect on it, to first order."""
        levels = self.system.levels
        both = np.vstack([fields, changes])
        turned = both * np.exp(-1j * np.angle(fields))
        along = (turned[:, 1:].real - levels * turned[:, :1].real) / _limits(levels)
        # A level is bent only to second order by a change across its field.
        across = turned[:, 1:].imag / np.where(levels > 0, np.sqrt(2 * levels * _limits(levels)), _limits(levels))
        errors = np.hstack([along, across])
        return errors[0], errors[1:]


def _limits(levels: Real) -> Real:
    return np.where(levels > 0, levels * (1 - from_db(-LEVEL_TOLERANCE_DB)), from_db(NULL_DB))


def _single_moves(search: _Search, progress: Progress) -> None:
    """Take the one move that most shrinks the errors, for as long as one does."""
    fields, changes = search.moves()
    error, effects = search.linear(fields, changes)
    sizes, unused = (effects**2).sum(axis=1), np.ones(len(changes), bool)
    while not progress.cancelled:
        allowed = unused & (np.abs(fields[0] + changes[:, 0]) >= search.least_beam)
        gains = np.where(allowed, 2 * effects @ error + sizes, 0)
        if gains[move := gains.argmin()] >= 0:
            break
        search.apply(np.array([move]))
        fields, error = fields + changes[move], error + effects[move]
        unused[[move, move ^ 1]] = False


def _random_sums(pool: Indices, idle: int, count: int, most: int, random: np.random.Generator) -> Indices:
    """Rows of up to `most` moves on distinct elements of the pool, padded with `idle`. The first row moves nothing."""
    moves = 2 * random.choice(pool, (count, most)) + random.integers(2, size=(count, most))
    moves[random.random(moves.shape) < 0.1] = idle
    moves.sort(axis=1)
    moves[:, 1:][moves[:, 1:] // 2 == moves[:, :-1] // 2] = idle
    moves[0] = idle
    _, first = np.unique(random.random(idle + 1)[moves].sum(axis=1).round(12), return_index=True)
    return moves[first]


def _nearest(left: Real, right: Real) -> tuple[Real, Indices]:
    """For each row of `left`, the distance to the nearest row of `right`, and which that is."""
    if left.shape[1] > 2 * _MOST_TREE_POINTS:  # a tree is no help in many dimensions
        squares = (right**2).sum(axis=1) - 2 * left @ right.T
        return squares.min(axis=1) + (left**2).sum(axis=1), squares.argmin(axis=1)
    from scipy.spatial import KDTree

    tree = KDTree(right, balanced_tree=False)
    bound = np.quantile(tree.query(left[:: len(left) // 300 + 1])[0], 0.02) * 1.001 + 1e-12
    return tree.query(left, distance_upper_bound=bound)


def _matched_moves(search: _Search, most: int, random: np.random.Generator) -> None:
    fields, changes = search.moves()
    idle = len(changes)
    changes = np.vstack([changes, np.zeros(len(fields))])
    error, effects = search.linear(fields, changes)
    count = _TREE_SUMS if len(search.system.levels) <= _MOST_TREE_POINTS else _DENSE_SUMS
    pools = np.array_split(random.permutation(len(search.x)), 2)
    halves = [_random_sums(pool, idle, count, most, random) for pool in pools]
    spare = abs(fields[0]) - search.least_beam
    beam_effect = (changes[:, 0] * np.exp(-1j * np.angle(fields[0]))).real
    left, right = (half[beam_effect[half].sum(axis=1) >= -0.7 * max(spare, 0)] for half in halves)
    distance, partner = _nearest(-error - effects[left].sum(axis=1), effects[right].sum(axis=1))
    shortlist = np.argsort(distance)[: min(_SHORTLIST, np.isfinite(distance).sum())]
    moves = np.hstack([left[shortlist], right[partner[shortlist]]])
    costs = search.cost(fields + changes[moves].sum(axis=1))
    if costs.min(initial=np.inf) < search.cost(fields):
        best = moves[costs.argmin()]
        search.apply(best[best != idle])


def on_steps(problem: NullProblem, wanted: Complex, progress: Progress) -> Complex:
    chain, system, on = problem.chain, System.of(problem), problem.amplitude > 0
    if not chain.phase_levels or not len(system.levels) or on.sum() < 2:
        return wanted
    offsets = np.exp(1j * chain.phase_step * np.arange(8) / 8)
    starts = [np.exp(1j * np.angle(chain.round(wanted * offset)[on])) for offset in offsets]
    allowed = abs(system.beam @ np.exp(1j * np.angle(wanted[on]))) * from_db(-problem.settings.extra_loss_db)
    # Where rounding alone loses more than is allowed, the search may lose as much as rounding does.
    least_beam = min(allowed, abs(system.beam @ starts[0])) * (1 - 1e-12)
    searches = [_Search(system, x.copy(), chain.phase_step, least_beam) for x in (starts[0], *starts)]
    for search in searches[1:]:
        _single_moves(search, progress)

    def cost(search: _Search) -> float:
        return float(search.cost(search.rows @ search.x))

    searches = sorted((search for search in searches if np.isfinite(cost(search))), key=cost)[:3]
    random = np.random.default_rng(problem.settings.seed)
    for done in range(ROUNDS):
        best = min(searches, key=cost)
        if progress.cancelled or cost(best) < from_db(DEEP_ENOUGH_DB):
            break
        progress.report(done / ROUNDS, "Searching the phase steps", system.weights(best.x))
        _matched_moves(searches[done % len(searches)] if done < ROUNDS / 2 else best, (4, 5, 3, 4)[done % 4], random)
    return system.weights(min(searches, key=cost).x)
