"""The Slepian taper of any array, against eigenproblems built here by brute force."""

import numpy as np
import pytest
from scipy.linalg import eigh

from core import Progress, solve
from tests.core.methods.taper.designs import COSINE, factor, grid, line, solved, tabulated, taper, unit

RNG = np.random.default_rng(3)
UNEVEN = 0.55 * np.arange(12) + RNG.uniform(-0.12, 0.12, 12)


def shares(rows, sizes, inside, weights):
    """The share that these weights put in the sector, and the largest that any do, in percent."""
    within, whole = ((rows[part].conj().T * sizes[part]) @ rows[part] for part in (inside, slice(None)))
    own = (weights.conj() @ within @ weights).real / (weights.conj() @ whole @ weights).real
    return 100 * own, 100 * eigh(within, whole, eigvals_only=True)[-1]


@pytest.mark.parametrize(("element", "form"), [({}, "auto"), (COSINE, "auto"), ({}, "angle")])
def test_a_line_comes_within_a_little_of_the_largest_share(element, form):
    result = solved({"x": UNEVEN} | element, sector={"from_deg": 9, "to_deg": 36}, form=form, guard=0.01)
    theta = np.radians(np.arange(-90, 90, 0.01) + 0.005)
    rows = np.exp(2j * np.pi * np.outer(np.sin(theta), UNEVEN)) * np.cos(theta)[:, None] ** bool(element)
    sizes = np.ones_like(theta) if form == "angle" else np.cos(theta)
    own, most = shares(rows, sizes, (theta > np.radians(9)) & (theta < np.radians(36)), result.weights)
    assert own == pytest.approx(most, abs=1e-3)
    if form == "auto":
        assert result.metrics["sector_share_percent"] == pytest.approx(own, abs=1e-3)
    assert ("angular domain" if form == "angle" else "radiated power") in result.stop_reason


@pytest.mark.parametrize("depth", [0.0, 0.8])
@pytest.mark.parametrize("shape", ["circle", "rectangle", "cone"])
def test_planes_and_volumes_come_within_a_little_of_the_largest_share(shape, depth):
    rng = np.random.default_rng(5)
    places = np.column_stack([*grid(4, 4, 0.6).values(), rng.uniform(0, depth, 16)]) + rng.uniform(0, 0.1, (16, 3)) * [
        1,
        1,
        0,
    ]
    settings = {"circle": {}, "rectangle": {"half_width_v": 0.3}, "cone": {"form": "angle"}}[shape]
    result = solved(dict(zip("xyz", places.T, strict=True)), theta=25, phi=40, half_width_u=0.4, guard=0.01, **settings)
    n = np.arange(100_000)  # a Fibonacci lattice covers the sphere evenly
    z, turn = 1 - (2 * n + 1) / len(n), n * np.pi * (3 - np.sqrt(5))
    points = np.column_stack([np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z])
    points = points if depth else points[z > 0]
    theta, phi = np.radians([25, 40])
    beam = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    du, dv, _ = np.abs(points - beam).T
    inside = {"circle": np.hypot(du, dv) < 0.4, "rectangle": (du < 0.4) & (dv < 0.3), "cone": points @ beam > 0.84**0.5}
    rows = np.exp(2j * np.pi * points @ places.T)
    own, most = shares(rows, np.ones(len(rows)), inside[shape] & (points[:, 2] > 0), result.weights)
    assert own == pytest.approx(most, abs=0.02)
    assert result.metrics["sector_share_percent"] == pytest.approx(own, abs=0.1)


@pytest.mark.parametrize(("count", "width"), [(5, 0.2), (16, 0.15), (300, 0.01)])
def test_on_a_half_wave_line_radiated_power_gives_the_dpss(count, width):
    forms = (solved(line(count), theta=20, half_width_u=width, form=form).weights for form in ("power", "dpss"))
    assert next(forms) == pytest.approx(next(forms), abs=1e-3)


def test_the_guard_keeps_close_spacing_from_superdirectivity():
    guarded, loose = (solved(line(12, 0.15), half_width_u=0.2, form="power", guard=each).metrics for each in (1, 0.01))
    assert guarded["taper_efficiency_percent"] > 90
    assert loose["taper_efficiency_percent"] < guarded["taper_efficiency_percent"] - 20
    assert loose["sector_share_percent"] > guarded["sector_share_percent"]


def test_a_wide_sector_on_a_long_array_has_one_clean_lobe():
    result = solved(line(700) | COSINE, theta=10, half_width_u=0.5)
    assert result.metrics["peak_theta_deg"] == pytest.approx(10, abs=0.05)
    assert (result.metrics["sidelobe_db"] or -np.inf) < -80


@pytest.mark.parametrize(("array", "width"), [(line(16), 0.4), (line(16), 0.9), (grid(6, 6), 0.95)])
def test_ripple_in_a_measured_element_does_not_shape_a_wide_beam(array, width):
    smooth, rough = (solved(array | tabulated(ripple_db=each), half_width_u=width).weights for each in (0, 0.3))
    assert abs(np.vdot(unit(smooth), unit(rough))) > 0.999


def test_no_power_is_hidden_where_the_element_is_not_known():
    whole, part = (solved(line(16) | tabulated(top), theta=42, half_width_u=0.08) for top in (180, 50))
    assert abs(np.vdot(unit(whole.weights), unit(part.weights))) > 0.995
    assert any("counts only the directions" in note for note in part.notes)


def test_a_planar_array_with_one_measured_cut_gets_a_beam_but_no_share():
    result = solved(grid(6, 6) | tabulated(phi_deg=(0, 180)), half_width_u=0.4)
    assert abs(np.vdot(unit(result.weights), unit(solved(grid(6, 6), half_width_u=0.4).weights))) > 0.99
    assert result.metrics["sector_share_percent"] is None


@pytest.mark.parametrize(("count", "failed", "width"), [(32, 16, 0.1), (16, 8, 0.2)])
def test_a_failed_middle_element_does_not_make_a_difference_pattern(count, failed, width):
    result = solved(line(count), {"failed": [failed]}, half_width_u=width)
    x, u = line(count)["x"], np.linspace(-1, 1, 20_001)
    holed = solved(line(count), half_width_u=width).weights * (np.arange(count) != failed - 1)
    ours, plain = (factor(x, each, u) ** 2 for each in (result.weights, holed))
    assert result.weights[failed - 1] == 0
    assert ours[10_000] > 0.5 * ours.max()
    assert ours[np.abs(u) < width].sum() / ours.sum() > plain[np.abs(u) < width].sum() / plain.sum()
    assert "hole in the beam" in result.stop_reason


def test_a_slepian_beam_on_an_imported_element_is_a_start_for_nulls():
    sector = solved(line(24) | tabulated(), sector={"from_deg": 10, "to_deg": 22})
    nulls = {"kind": "null", "beam": {"theta_deg": 16}, "points": [{"theta_deg": -30}]}
    start = {"amplitude": np.abs(sector.weights), "phase_deg": np.angle(sector.weights, deg=True)}
    result = solve(sector.design.changed({("method",): nulls} | {("array", key): each for key, each in start.items()}))
    assert result.met
    assert abs(result.field(-30) / result.field(16)) < 1e-5
    assert abs(np.vdot(unit(result.weights), unit(sector.weights))) > 0.99


def test_a_cancelled_solve_gives_plain_steering():
    progress = Progress()
    progress.cancel()
    result = solve(taper(line(16) | COSINE, theta=30, half_width_u=0.2), progress)
    assert result.cancelled
    assert result.weights == pytest.approx((-1j) ** np.arange(16))
