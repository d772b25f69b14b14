"""Masks on phase shifters and attenuators, with failed elements and calibration."""

import numpy as np
import pytest

from core import solve
from tests.core.methods.mask.masks import assert_met, beam, design, example, grid, line, span


def off_step(values, step):
    return np.abs(values / step - np.round(values / step)).max()


def test_the_pencil_is_met_on_six_bits_where_rounding_is_not():
    result = solve(example("pencil").changed({("hardware", "phase_bits"): 6}))
    assert_met(result)
    assert not result.rounded.met
    assert result.metrics["gain_db"] > 35.157 - 0.1
    assert off_step(np.angle(result.weights), np.pi / 32) < 1e-9


def test_the_search_finds_the_best_of_all_codes():
    request = design(line(6), {"phase_bits": 3}, mainlobes=[span(10, 10)], sidelobes=[span(35, 55, -22)])
    every = np.exp(2j * np.pi * np.indices((1, 8, 8, 8, 8, 8)).reshape(6, -1) / 8)
    sines = np.sin(np.radians([10, *np.linspace(35, 55, 81)]))
    levels = 20 * np.log10(np.abs(np.exp(1j * np.pi * np.outer(sines, np.arange(6))) @ every) + 1e-30)
    result = solve(request)
    assert_met(result)
    assert result.metrics["gain_db"] == pytest.approx(levels[0, levels[1:].max(axis=0) <= levels[0] - 22].max())


@pytest.mark.parametrize("half_deg", [0, 12])
def test_steps_apply_to_the_commands_behind_a_calibration(half_deg):
    random = np.random.default_rng(half_deg)
    gain_db, phase_deg = random.normal(0, 0.5, 24), random.uniform(-180, 180, 24)
    hardware = {"phase_bits": 5, "failed": [3], "calibration": {"gain_db": gain_db, "phase_deg": phase_deg}}
    result = solve(
        beam(line(24), half_deg, half_deg + 10, -9 if half_deg else -16, hardware, ripple_db=3.5, effort="quick")
    )
    commands = np.delete(result.weights / (10 ** (gain_db / 20) * np.exp(1j * np.radians(phase_deg))), 2)
    assert_met(result)
    assert result.weights[2] == 0
    assert np.abs(commands) == pytest.approx(np.ones(23))
    assert off_step(np.angle(commands), np.pi / 16) < 1e-9


@pytest.mark.parametrize("bits", [None, 6])
def test_free_amplitudes_keep_to_the_attenuator(bits):
    hardware = {"phase_bits": bits, "attenuator_step_db": 1, "attenuator_range_db": 8}
    result = solve(beam(line(24), 0, 9, -25, hardware, free_amplitudes=True, effort="quick"))
    attenuation = -20 * np.log10(np.abs(result.weights) / np.abs(result.weights).max())
    assert_met(result)
    assert not result.rounded.met
    assert off_step(attenuation, 1) < 1e-9
    assert attenuation.max() < 8 + 1e-9


def test_a_planar_notch_on_steps():
    notch = {"u": -0.4, "v": 0.3, "radius": 0.1, "level_db": -36}
    result = solve(
        design(grid(8), {"phase_bits": 4}, uv_mainlobes=[{"u": 0.2, "v": 0}], uv_sidelobes=[notch], effort="quick")
    )
    assert_met(result)
    assert not result.rounded.met
