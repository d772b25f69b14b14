"""The verdict, against closed forms and dense sums; and the masks that are refused."""

import numpy as np
import pytest

from core import InputError, solve, verify
from tests.core.methods.mask.masks import beam, design, grid, imported, levels_db, line, reached, span


def test_a_uniform_line_has_its_known_first_sidelobe():
    result = verify(beam(line(1000), 0, 0.12, -14), np.ones(1000))
    assert result.metrics["gain_db"] == pytest.approx(60)
    assert [check.reached for check in result.checks[:2]] == pytest.approx([-13.2614] * 2, abs=1e-3)
    assert result.metrics["miss_db"] == pytest.approx(0.7386, abs=1e-3)
    (marker,) = result.markers
    assert abs(np.sin(np.radians(marker.theta_deg))) == pytest.approx(1.4303 / 500, rel=1e-3)


@pytest.mark.parametrize(("level_db", "met"), [(-13.27, True), (-13.273, False)])
def test_met_means_within_a_hundredth_of_a_decibel(level_db, met):
    assert verify(beam(line(1000), 0, 0.12, level_db), np.ones(1000)).met == met


@pytest.mark.parametrize("seed", range(6))
def test_cuts_agree_with_a_dense_sum(seed):
    random = np.random.default_rng(seed)
    array = {"x": random.uniform(0, 9, 14), "z": random.uniform(0, seed % 2, 14), "element": {"kind": "cosine"}}
    edges = np.sort(random.uniform(-80, 80, 4))
    sides = [span(-90, edges[0], -10), span(edges[3], 90, -20)]
    request = design(
        array, mainlobes=[span(edges[1], edges[1] + 0.1 * np.ptp(edges[1:3]))], ripple_db=1, sidelobes=sides
    )
    weights = np.exp(2j * np.pi * random.random(14))
    result, (gain, ripple, levels) = verify(request, weights), reached(request, weights)
    assert result.metrics["gain_db"] == pytest.approx(gain, abs=1e-3)
    assert [check.reached for check in result.checks[:3]] == pytest.approx([ripple, *levels], abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_shapes_agree_with_a_dense_sum(seed):
    random = np.random.default_rng(seed)
    array = dict(zip("xyz", random.uniform(0, 2.5, (3, 12)) * [[1], [1], [seed % 2]], strict=True))
    sides = [
        {"u": 0.1, "v": 0, "radius": 0.7, "side": "outside"},
        {"shape": "ring", "u": 0, "v": 0.3, "inner_radius": 0.6, "radius": 0.8},
        {"shape": "rectangle", "u": -0.8, "v": 0.5, "half_u": 0.3, "half_v": 0.2},
        {"shape": "rectangle", "u": 0, "v": 0, "half_u": 0.4, "half_v": 0.9, "side": "outside"},
    ]
    main = {"shape": "rectangle", "u": 0.05, "v": 0, "half_u": 0.05, "half_v": 0.03}
    request = design(array, uv_mainlobes=[main], ripple_db=1, uv_sidelobes=[row | {"level_db": -9} for row in sides])
    weights = np.exp(1j * random.normal(size=12))
    result, (_, ripple, levels) = verify(request, weights), reached(request, weights)
    above = np.array([check.reached for check in result.checks[:5]]) - [ripple, *levels]
    assert above.min() > -1e-3  # no sample of the dense grid stands higher than the verdict
    assert above.max() < 0.05  # the dense grid is itself coarse near the horizon
    (marker,), worst = result.markers, max(result.checks, key=lambda check: check.miss)
    place = np.sin(np.radians([marker.theta_deg])) * np.exp(1j * np.radians(marker.phi_deg))
    level = levels_db(request.array, weights, place.real, place.imag) - result.metrics["gain_db"]
    assert level == pytest.approx([worst.reached], abs=1e-3)


POINT, SIDE = [span(0, 0)], [span(20, 90, -20)]
UV_POINT = [{"u": 0, "v": 0}]
FRONT = imported(lambda theta, _: np.ones((*theta.shape, 1)), 60)


@pytest.mark.parametrize(
    ("array", "method", "path", "words"),
    [
        (line(8), {"mainlobes": [span(5, -5)]}, ("mainlobes", 0, "to_deg"), "reversed"),
        (line(8), {"mainlobes": POINT, "sidelobes": [span(9, 9, -9)]}, ("sidelobes", 0, "to_deg"), "empty"),
        (line(8), {"mainlobes": [span(0, 95)]}, ("mainlobes", 0, "to_deg"), "at most 90"),
        (line(8), {"mainlobes": [span(0, 20)], "sidelobes": SIDE}, ("mainlobes", 0), "overlaps"),
        (line(8), {"sidelobes": SIDE}, ("mainlobes",), "no mainlobe"),
        (
            line(8) | {"element": {"kind": "cosine"}},
            {"mainlobes": [span(80, 90)]},
            ("mainlobes", 0),
            "radiates nothing",
        ),
        (line(8) | {"element": FRONT}, {"mainlobes": POINT, "sidelobes": SIDE}, ("sidelobes", 0), "does not cover"),
        (line(8, 1e4), {"mainlobes": POINT}, ("mainlobes", 0), "check the unit"),
        (grid(3), {"uv_mainlobes": [{"u": 1, "v": 1, "radius": 0.2}]}, ("uv_mainlobes", 0), "outside the horizon"),
        (
            grid(3),
            {"uv_mainlobes": UV_POINT, "uv_sidelobes": [{"u": 0.1, "v": 0, "radius": 0.2, "level_db": -9}]},
            ("uv_mainlobes", 0),
            "overlaps",
        ),
        (
            grid(3),
            {"uv_mainlobes": UV_POINT, "uv_sidelobes": [{"u": 0.5, "v": 0, "level_db": -9}]},
            ("uv_sidelobes", 0, "radius"),
            "empty",
        ),
    ],
)
def test_a_bad_mask_is_refused_at_its_field(array, method, path, words):
    with pytest.raises(InputError, match=words) as caught:
        design(array, **method)
    assert caught.value.faults[0].path == ("method", *path)


@pytest.mark.parametrize(
    ("count", "method", "words"),
    [
        (8, {"solver": "madmm", "rho": 1}, "no minimum"),
        (8, {"solver": "rmocg", "free_amplitudes": True}, "only the default"),
        (200, {"solver": "convex"}, "at most 128"),
        (1000, {"solver": "madmm", "grid_deg": 0.001}, "widen its step"),
    ],
)
def test_a_solver_refuses_what_it_cannot_take(count, method, words):
    with pytest.raises(InputError, match=words):
        solve(beam(line(count), 0, 20, -15, **method))


@pytest.mark.parametrize("size", [1e-25, 1e25])
def test_the_verdict_does_not_depend_on_the_unit_of_the_amplitudes(size):
    usual, scaled = (
        verify(beam(line(8) | {"amplitude": np.full(8, each)}, 8, 30, -9, ripple_db=1), np.full(8, each))
        for each in (1, size)
    )
    assert not scaled.met
    assert scaled.metrics["miss_db"] == pytest.approx(usual.metrics["miss_db"])
    assert scaled.metrics["gain_db"] == pytest.approx(usual.metrics["gain_db"] + 20 * np.log10(size))
