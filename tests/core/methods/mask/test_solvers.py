"""The default solver and the paper's, judged by dense sums."""

import numpy as np
import pytest
from scipy.signal.windows import chebwin

from core import Progress, solve, verify
from tests.core.methods.mask.masks import (
    assert_met,
    beam,
    design,
    example,
    gain_and_miss,
    grid,
    imported,
    line,
    reached,
    span,
)


@pytest.mark.parametrize(("name", "gain_db"), [("pencil", 35.15), ("ground", 35.355), ("twin-beam", 22.65)])
def test_the_papers_cases(name, gain_db):
    result = solve(example(name))
    assert_met(result)
    assert gain_and_miss(result)[0] > gain_db
    assert np.abs(result.weights) == pytest.approx(np.ones(64), abs=1e-12)
    assert result.history


def test_three_elements_match_a_search_of_every_phase():
    request = design({"x": [0, 0.4, 1.1]}, mainlobes=[span(5, 15)], ripple_db=3, sidelobes=[span(40, 60, -12)])
    phases = np.exp(2j * np.pi * np.indices((1, 300, 300)).reshape(3, -1) / 300)
    main, side = (
        20 * np.log10(abs(np.exp(2j * np.pi * np.outer(np.sin(np.radians(theta)), [0, 0.4, 1.1])) @ phases))
        for theta in (np.linspace(5, 15, 11), np.linspace(40, 60, 21))
    )
    allowed = (np.ptp(main, axis=0) <= 3) & (side.max(axis=0) <= main.min(axis=0) - 12)
    result = solve(request)
    assert_met(result)
    assert result.metrics["gain_db"] == pytest.approx(main.min(axis=0)[allowed].max() + 0.02, abs=0.03)


def test_free_amplitudes_meet_what_only_dolph_chebyshev_can():
    edge_deg = np.degrees(np.arcsin(2 / np.pi * np.arccos(1 / np.cosh(np.arccosh(10**2.5) / 15))))
    result, taper = solve(beam(line(16), 0, edge_deg, -50, free_amplitudes=True)), chebwin(16, 50)
    assert_met(result)
    assert np.abs(result.weights) == pytest.approx(4 * taper / np.linalg.norm(taper), abs=2e-3)


@pytest.mark.parametrize("seed", range(5))
def test_masks_that_known_phases_meet_are_met_with_as_much_gain(seed):
    random = np.random.default_rng(seed)
    x, centre, half = np.cumsum(random.uniform(0.35, 0.6, 14)), random.uniform(-25, 25), 7 * (seed % 2)
    array = {"x": x, "amplitude": random.uniform(0.5, 1, 14), "element": {"kind": "cosine", "exponent": seed / 2}}
    known = array["amplitude"] * np.exp(1j * (random.normal(0, 0.3, 14) - 2 * np.pi * x * np.sin(np.radians(centre))))
    edges, main = [(-90, centre - 22), (centre + 22, 90)], [span(centre - half / 2, centre + half / 2)]
    gain, ripple, levels = reached(design(array, mainlobes=main, sidelobes=[span(*e, 0) for e in edges]), known)
    sides = [span(*edge, level) for edge, level in zip(edges, levels, strict=True)]
    result = solve(design(array, mainlobes=main, ripple_db=ripple, sidelobes=sides, seed=seed))
    assert_met(result)
    assert gain_and_miss(result)[0] >= gain


CURVED = grid(6) | {"z": 0.15 * (grid(6)["x"] - 1.25) ** 2, "element": {"kind": "cosine"}}
RING = {"shape": "ring", "u": 0.1, "v": 0, "inner_radius": 0.5, "radius": 0.8, "level_db": -19}
BOX = {"shape": "rectangle", "u": 0, "v": 0, "half_u": 0.3, "half_v": 0.1}
AROUND = BOX | {"half_u": 0.75, "half_v": 0.55, "side": "outside", "level_db": -9}


@pytest.mark.parametrize(
    ("array", "main", "side"), [(CURVED, {"u": 0.1, "v": 0}, RING), (grid(6), BOX, AROUND)], ids=["curved", "flat top"]
)
def test_areas(array, main, side):
    request = design(array, uv_mainlobes=[main], ripple_db=3, uv_sidelobes=[side], effort="quick")
    assert not verify(request, np.ones(36)).met
    assert_met(solve(request))


def test_a_large_array_takes_the_transform():
    result = solve(beam(line(400), 0, 0.48, -20))
    assert_met(result)
    assert result.metrics["gain_db"] > 20 * np.log10(400) - 1


@pytest.mark.parametrize("half_deg", [0, 8])
def test_each_element_may_have_its_own_pattern(half_deg):
    """A pattern that only turns and scales each element is undone by the weights."""
    own = np.linspace(0.8, 1.2, 12) * np.exp(1j * np.arange(12) ** 2)
    array = line(12) | {"element": imported(lambda theta, _: np.ones_like(theta)[..., None] * own)}
    result = solve(beam(array, half_deg, 28, -10 if half_deg else -17, ripple_db=4, effort="quick"))
    plain = result.design.changed({("array",): line(12)})
    assert result.met
    assert [check.met for check in verify(plain, own * result.weights).checks[:-1]] == [True] * (2 + bool(half_deg))


def test_a_mask_that_cannot_be_met_gets_its_least_miss():
    """Two elements a wavelength apart have a grating lobe as high as the beam, whatever their phases."""
    result = solve(design({"x": [0, 1]}, mainlobes=[span(0, 0)], sidelobes=[span(80, 90, -10)]))
    assert not result.met
    assert result.metrics["miss_db"] == pytest.approx(10, abs=0.01)


def test_the_same_seed_gives_the_same_weights_on_any_number_of_cores(monkeypatch):
    found = []
    for cores in (1, 8):
        monkeypatch.setattr("os.cpu_count", lambda cores=cores: cores)
        found.append(solve(beam(line(12), 20, 35, -9, ripple_db=4, effort="quick")).weights)
    assert (found[0] == found[1]).all()


@pytest.mark.parametrize(("ripple_db", "bits"), [(1, None), (5, None), (5, 4)])
def test_refining_never_comes_out_worse(ripple_db, bits):
    result = solve(beam(line(14), 20, 32, -10, {"phase_bits": bits}, ripple_db=ripple_db, effort="quick"))
    for _ in range(2):
        last = result
        result = solve(last.design.changed({("array", "phase_deg"): np.degrees(np.angle(last.weights))}))
        key, sign = ("gain_db", 1) if last.met else ("miss_db", -1)
        assert result.met >= last.met
        assert sign * (result.metrics[key] - last.metrics[key]) > -1e-9


@pytest.mark.parametrize("solver", ["default", "madmm", "rmocg"])
@pytest.mark.parametrize("half_deg", [0, 20])
def test_cancelling_keeps_the_best_so_far(solver, half_deg):
    request, shown = beam(line(20), half_deg, 27, -30, ripple_db=1, solver=solver), []

    def follow(update):
        shown.append(update.weights)
        if len(shown) == 2:
            progress.cancel()

    result = solve(request, progress := Progress(follow))
    assert result.cancelled
    assert len(shown) <= 4
    assert np.abs([*shown, result.weights]) == pytest.approx(np.ones((len(shown) + 1, 20)), abs=1e-6)
    if solver == "default" and not half_deg:
        assert result.metrics["miss_db"] <= verify(request, shown[1]).metrics["miss_db"] + 0.005


@pytest.mark.parametrize(("solver", "iterations"), [("madmm", 500), ("admm_bfgs", 200)])
def test_the_admm_comes_near_the_default(solver, iterations):
    request = beam(line(16) | {"element": {"kind": "cosine"}}, 0, 12, -16)
    gain, miss = gain_and_miss(
        solve(request.changed({("method", "solver"): solver, ("method", "iterations"): iterations}))
    )
    assert miss < 0.15
    assert gain == pytest.approx(solve(request).metrics["gain_db"], abs=0.1)


def test_a_coarse_grid_hides_a_miss_that_the_verdict_shows():
    result = solve(example("pencil", solver="madmm", grid_deg=1))
    assert float(result.stop_reason.split()[-2]) < 0.1
    assert gain_and_miss(result)[1] > 0.5
    assert not result.met


def test_conjugate_gradient_empties_a_notch():
    request = design(line(16), mainlobes=[span(0, 0)], sidelobes=[span(30, 36, -40)], solver="rmocg")
    assert not verify(request, np.ones(16)).met
    assert_met(solve(request))


def test_the_convex_baseline_is_a_relaxation_and_is_judged_as_one():
    relaxed, exact = (solve(beam(line(16), 0, 12, -16, solver=solver)) for solver in ("convex", "default"))
    gain, miss = gain_and_miss(relaxed)
    assert miss < 0.3
    assert gain > exact.metrics["gain_db"] - 0.01
    assert np.abs(relaxed.weights).max() == pytest.approx(1)
    assert not relaxed.checks[-1].met


@pytest.mark.parametrize("size", [1, 1e-25, 1e25])
def test_free_amplitudes_meet_a_flat_top_that_phases_cannot(size):
    array = line(32) | {"amplitude": np.full(32, size)}
    result = solve(beam(array, 20, 25, -20, ripple_db=1, free_amplitudes=True, effort="quick"))
    assert_met(result)
    assert np.linalg.norm(result.weights / size) ** 2 == pytest.approx(32)
