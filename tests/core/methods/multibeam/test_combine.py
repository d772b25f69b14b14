"""P1 to P4 and the baselines, against a scan of the combining phase."""

import numpy as np
import pytest

from core import solve
from tests.core.methods.multibeam.plain import Plain, design, random_design, with_solver

PHASES = np.linspace(-np.pi, np.pi, 7201)
PROBLEMS = [
    ("rx_power", "scan_gain_ratio"),
    ("rx_power", "scan_power_ratio"),
    ("scan_gain", "rx_power_ratio"),
    ("scan_power", "rx_power_ratio"),
]


def scanned(base):
    plain = Plain(base)
    return plain.quantities(plain.combined(PHASES), solve(with_solver(base, "ils")).weights)


@pytest.mark.parametrize("seed", range(12))
def test_each_problem_equals_a_scan_of_the_phase(seed):
    values = scanned(random_design(seed))
    for objective, key in PROBLEMS:
        limit = np.quantile(values[key], 0.2 + 0.06 * seed)
        result = solve(random_design(seed, solver="combine", objective=objective, limits={key: limit}))
        best = values[f"{objective}_ratio"][values[key] >= limit].max()
        assert result.met
        assert result.metrics[f"{objective}_ratio"] == pytest.approx(best, rel=2e-3)


@pytest.mark.parametrize("seed", range(6))
def test_limits_in_several_directions_equal_a_scan(seed):
    base = random_design(seed)
    plain, received = Plain(base), scanned(base)["rx_power_ratio"]
    gains = np.array([plain.scan_gain(plain.combined(PHASES), offset) for offset in (-4, 3)])
    limits = 0.98 * gains[:, 1000 * seed]
    points = [{"offset_deg": offset, "ratio": ratio} for offset, ratio in zip((-4, 3), limits, strict=True)]
    result = solve(random_design(seed, solver="combine", limits={}, gain_points=points))
    assert result.met
    assert result.metrics["rx_power_ratio"] == pytest.approx(received[(limits <= gains.T).all(axis=1)].max(), rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_least_mismatch_equals_a_scan(seed):
    values = scanned(random_design(seed))
    limit = np.median(values["rx_power_ratio"])
    result = solve(random_design(seed, solver="combine", objective="mismatch", limits={"rx_power_ratio": limit}))
    least = values["mismatch"][values["rx_power_ratio"] >= limit].min()
    assert result.metrics["mismatch"] == pytest.approx(least, rel=3e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_limit_out_of_reach_gives_the_most_and_says_so(seed):
    most = scanned(random_design(seed))["rx_power_ratio"].max()
    result = solve(random_design(seed, solver="combine", objective="scan_gain", limits={"rx_power_ratio": 1.2 * most}))
    assert not result.met
    assert result.metrics["rx_power_ratio"] == pytest.approx(most, rel=1e-5)
    assert f"received power is at most {most:.4g}" in result.stop_reason


def test_the_chart_shades_the_allowed_phases():
    values = scanned(random_design(1))
    limit = np.median(values["scan_gain_ratio"])
    (chart,) = solve(random_design(1, solver="combine", limits={"scan_gain_ratio": limit})).charts
    degrees, curve = np.degrees(PHASES), chart.curves[0]
    shaded = np.any([(low <= degrees) & (degrees <= high) for low, high in chart.shaded], axis=0)
    assert (shaded != (values["scan_gain_ratio"] >= limit)).sum() <= 3
    assert curve.y == pytest.approx(np.interp(curve.x, degrees, values["rx_power_ratio"]), rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_baselines(seed):
    base = random_design(seed)
    plain, values = Plain(base), scanned(base)
    aligned, best, fitted = (solve(with_solver(base, name)).metrics for name in ("aligned", "best_phase", "ils"))
    in_phase = PHASES[abs(plain.combined(PHASES) @ plain.steer(base.method.comm_deg)).argmax()]
    assert np.exp(1j * np.radians(aligned["combining_phase_deg"])) == pytest.approx(np.exp(1j * in_phase), abs=1e-3)
    assert best["rx_power_ratio"] == pytest.approx(values["rx_power_ratio"].max(), rel=1e-5)
    assert fitted["mismatch"] < aligned["mismatch"]
    assert fitted["scan_power_ratio"] == pytest.approx(1)


def test_equal_sub_beams_are_never_made_to_cancel():
    result = solve(design(solver="combine", scan_deg=0, scan_elements=16, limits={"scan_gain_ratio": 1}))
    assert result.met
    assert abs(result.weights) == pytest.approx(0.25)
