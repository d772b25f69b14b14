"""Link capacity, against the figures for Sharkas's Fig. 8 and against plain random draws."""

import numpy as np
import pytest

from core import InputError, solve, verify
from tests.core.methods.taper.designs import factor, line, tabulated, taper, unit

KEYS = [f"capacity_{key}" for key in ("mean", "approximation", "upper", "lower")]


def linked(design, **link):
    return design.changed({("capacity",): link})


@pytest.mark.parametrize(
    ("settings", "figures"),
    [
        ({"half_width_u": 0.2}, [4.435, 4.022, 4.669, 3.951]),
        ({"shape": "uniform"}, [4.277, 3.977, 4.505, 3.889]),
        ({"shape": "binomial"}, [3.994, 3.293, 4.397, 3.275]),
        ({"half_width_u": 0.34}, [4.527]),
        ({"shape": "chebyshev", "sidelobe_db": 20}, [4.524]),
    ],
)
def test_the_table_for_figure_8(settings, figures):
    metrics = solve(linked(taper(line(5), **settings))).metrics
    assert [metrics[key] for key in KEYS[: len(figures)]] == pytest.approx(figures, abs=1e-3)


@pytest.mark.parametrize(("domain", "interferers"), [("u", 0), ("u", 1), ("u", 5), ("angle", 2)])
def test_the_mean_and_the_outage_are_those_of_random_draws(domain, interferers):
    link = {"from_deg": 10, "to_deg": 35, "interference_power": 3, "interferers": interferers, "domain": domain}
    result, rng = solve(linked(taper(line(7, 0.6), theta=20, shape="uniform"), **link)), np.random.default_rng(0)
    u = rng.uniform(-1, 1, 600_000) if domain == "u" else np.sin(rng.uniform(-np.pi / 2, np.pi / 2, 600_000))
    gains = factor(line(7, 0.6)["x"], unit(result.weights), u) ** 2
    inside = (u > np.sin(np.radians(10))) & (u < np.sin(np.radians(35)))
    heard = rng.choice(gains[~inside], (inside.sum(), interferers)).sum(axis=1) * 3 / max(interferers, 1)
    draws = np.log2(1 + gains[inside] / (0.1 + heard))
    assert result.metrics["capacity_mean"] == pytest.approx(draws.mean(), abs=0.02)
    assert result.metrics["capacity_outage"] == pytest.approx(np.percentile(draws, 10), abs=0.04)


@pytest.mark.parametrize("seed", range(40))
def test_the_bounds_hold_the_mean_and_the_approximation_for_any_weights(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 20)
    powers = dict(zip(("signal_power", "interference_power", "noise_power"), 10 ** rng.uniform(-4, 4, 3), strict=True))
    design = taper({"x": rng.uniform(0, 6, count)}, theta=rng.uniform(-80, 80), shape="uniform")
    design = linked(design, half_width_u=10 ** rng.uniform(-2, -0.1), interferers=rng.integers(6), **powers)
    metrics = verify(design, rng.normal(size=count) + 1j * rng.normal(size=count)).metrics
    mean, approximation, upper, lower = (metrics[key] for key in KEYS)
    assert 0 <= lower <= min(mean, approximation) + 1e-7
    assert max(mean, approximation) <= upper + 1e-7


def test_a_null_in_the_region_takes_the_lower_bound_to_zero():
    metrics = solve(linked(taper(line(16), shape="uniform"), half_width_u=0.2)).metrics
    assert metrics["capacity_lower"] == pytest.approx(0, abs=1e-6)
    assert metrics["capacity_mean"] > 1


@pytest.mark.parametrize(
    ("element", "link", "message"),
    [
        ({}, {"signal_power": -1}, "signal_power: must be at least 0"),
        ({}, {"interference_power": -1}, "interference_power: must be at least 0"),
        ({}, {"noise_power": 0}, "noise_power: must be at least"),
        ({}, {"half_width_u": 1}, "half_width_u: .*no room for interferers"),
        ({}, {"from_deg": 10}, "to_deg: the region needs both angles"),
        ({}, {"from_deg": 10, "to_deg": 10}, "to_deg: must be above"),
        (tabulated(50), {}, "interferers: the imported element pattern does not cover"),
        (tabulated(50), {"interferers": 0, "half_width_u": 0.9}, "half_width_u: .*does not cover the signal region"),
    ],
)
def test_bad_input_names_its_field(element, link, message):
    with pytest.raises(InputError, match=f"capacity.{message}"):
        linked(taper(line(5) | element, shape="uniform"), **link)
