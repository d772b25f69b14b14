"""Multibeams on stepped, failed and calibrated channels."""

import numpy as np
import pytest

from core import Progress, solve
from tests.core.methods.multibeam.plain import Plain, design, random_design

ATTENUATOR = {"attenuator_step_db": 1, "attenuator_range_db": 15}
GAIN_DB, PHASE_DEG = np.random.default_rng(0).uniform(-1, 1, (2, 16)) * [[2], [180]]
CALIBRATION = {"calibration": {"gain_db": GAIN_DB, "phase_deg": PHASE_DEG}}


@pytest.mark.parametrize("solver", ["global", "combine", "sdp", "aligned"])
def test_the_commands_lie_on_the_steps(solver):
    hardware = {"phase_bits": 5, "failed": [3]} | ATTENUATOR | CALIBRATION
    result = solve(design(hardware=hardware, solver=solver, iterations=3, limits={"scan_gain_ratio": 0.8}))
    commands = np.delete(result.weights / 10 ** (GAIN_DB / 20) / np.exp(1j * np.radians(PHASE_DEG)), 2)
    turns, fades = np.angle(commands) * 32 / (2 * np.pi), -20 * np.log10(abs(commands) / abs(commands).max())
    assert result.met
    assert result.weights[2] == 0
    assert turns == pytest.approx(turns.round(), abs=1e-9)
    assert fades == pytest.approx(fades.round().clip(0, 15), abs=1e-9)


@pytest.mark.parametrize("hardware", [{"phase_bits": 4}, {"phase_bits": 5} | ATTENUATOR, ATTENUATOR])
def test_the_search_keeps_limits_that_rounding_loses(hardware):
    lost = 0
    for seed in range(4):
        result, free = (solve(design(hardware=each, seed=seed)) for each in (hardware, {}))
        reached = result.metrics["rx_power_ratio"]
        assert result.met
        assert reached > 0.94 * free.metrics["rx_power_ratio"]
        assert not result.rounded.met or reached >= 0.999 * result.rounded.metrics["rx_power_ratio"]
        lost += not result.rounded.met
    assert lost


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_a_small_array_comes_close_to_the_best_of_every_code(seed):
    hardware = {"phase_bits": 2, "attenuator_step_db": 6, "attenuator_range_db": 6}
    changes = {("array", "x"): np.arange(5) / 2, ("method", "scan_elements"): 4}
    asked = random_design(seed, hardware=hardware, limits={"scan_gain_ratio": 0.8}).changed(changes)
    values = np.outer([1, 10 ** (-6 / 20)], [1, 1j, -1, -1j]).ravel()
    every = Plain(asked).quantities(values[np.indices([8] * 5).reshape(5, -1).T], np.ones(5))
    best = every["rx_power_ratio"][every["scan_gain_ratio"] >= 0.8 * 0.999].max()
    result = solve(asked)
    assert result.met
    assert 0.9 * best <= result.metrics["rx_power_ratio"] <= best * (1 + 1e-9)


def test_failed_elements_are_solved_around_and_judged_against_the_intact_array():
    one_path = {"channel": {"path_count": 1}, "scan_deg": 0, "limits": {"scan_gain_ratio": 0.5}}
    result = solve(design(hardware={"failed": [1, 8, 9, 12]}, **one_path))
    assert result.metrics["rx_power_ratio"] == pytest.approx(12 / 16)
    assert not result.weights[[0, 7, 8, 11]].any()


def test_calibration_alone_leaves_the_ports_as_they_are():
    assert solve(design(hardware=CALIBRATION)).weights == pytest.approx(solve(design()).weights)


def test_cancelling_the_search_leaves_loadable_weights():
    progress = Progress(lambda update: progress.cancel() if "steps" in update.message else None)
    result = solve(design(hardware={"phase_bits": 3}), progress)
    assert result.cancelled
    assert np.sin(4 * np.angle(result.weights)) == pytest.approx(0, abs=1e-9)
