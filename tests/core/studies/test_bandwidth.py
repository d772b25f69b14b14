import re

import numpy as np
import pytest

from core import Design, InputError, Progress, solve
from core.studies.bandwidth import STUDY, Bandwidth
from tests.truths import level_db, line_field, null_design

DESIGN = Design.from_dict(null_design(16))
X = np.array(DESIGN.array.x)


def run(design=DESIGN, progress=None, **settings):
    return STUDY.run(design, Bandwidth.from_dict(settings), progress or Progress())


@pytest.mark.parametrize(("counts", "theta", "phi"), [((16, 1), 30, 0), ((400, 1), -45, 0), ((20, 20), 40, 55)])
def test_squint_has_its_closed_form_even_past_a_beamwidth(counts, theta, phi):
    x, y = np.indices(counts).reshape(2, -1) * 0.4
    method = {"kind": "null", "beam": {"theta_deg": theta, "phi_deg": phi}}
    columns = (
        run(Design.from_dict({"array": {"x": x, "y": y}, "method": method}), width_percent=30, points=5)
        .tables[0]
        .columns
    )
    ratios = np.array([0.85, 0.925, 1, 1.075, 1.15])
    assert columns["squint_deg"] == pytest.approx(
        np.degrees(np.arcsin(np.sin(np.radians(theta)) / ratios)) - theta, abs=2e-3
    )
    assert columns["sidelobe_db"].max() < -13


def test_the_null_fills_in_as_the_direct_sum_says():
    report, result = run(width_percent=4, points=5), solve(DESIGN)
    columns = report.tables[0].columns
    for row in (0, 1, 3, 4):
        scaled = X * (1 + columns["offset_percent"][row] / 100)
        assert columns["check_1"][row] == pytest.approx(level_db(scaled, result.weights, 40, 10))
        gain = abs(line_field(scaled, result.weights, 10)) / result.reference
        assert columns["gain_change_db"][row] == pytest.approx(20 * np.log10(gain))
    assert columns["met"].tolist() == [0, 0, 1, 0, 0]
    for curve, ratio in zip(report.overlay, (0.98, 1.02), strict=True):
        truth = np.abs(line_field(X * ratio, result.weights, curve.x)) / result.reference
        assert 10 ** (curve.y / 20) == pytest.approx(truth, abs=1e-9)


def test_the_usable_band_ends_where_the_null_reaches_its_limit():
    ends = re.findall(r"([−+][\d.]+)%", run().summary[0])
    levels = [level_db(X * (1 + float(end.replace("−", "-")) / 100), solve(DESIGN).weights, 40, 10) for end in ends]
    assert levels == pytest.approx([-60, -60], abs=0.05)
    assert run(width_percent=0.01).summary[0] == "Every check is met over the whole band."


def test_a_band_in_hertz_needs_the_frequency():
    tuned = DESIGN.changed({("array", "frequency_hz"): 28e9})
    assert run(tuned, width_hz=8e8, points=3).tables[0].columns["frequency_hz"] == pytest.approx([27.6e9, 28e9, 28.4e9])
    with pytest.raises(InputError, match="width_hz: needs the array's frequency"):
        run(width_hz=8e8)
    with pytest.raises(InputError, match="width_hz: must be at most 150%"):
        run(tuned, width_hz=56e9)


def test_cancel_keeps_the_frequencies_so_far():
    progress = Progress(lambda update: update.message.startswith("Frequency 4 ") and progress.cancel())
    report = run(progress=progress)
    assert report.summary == ("Cancelled after 3 of 21 frequencies.",)
    assert report.tables[0].columns["offset_percent"] == pytest.approx([-2.5, -2.25, -2])


def test_a_level_is_also_counted_as_a_ceiling():
    design = DESIGN.changed({("method", "points", 0, "level_db"): -30})
    report = run(design, width_percent=40, points=81)
    exact, deeper = (np.array(re.findall(r"([−+][\d.e−]+)%", line)) for line in report.summary[:2])
    exact, deeper = (np.char.replace(ends, "−", "-").astype(float) for ends in (exact, deeper))
    theta, beam = design.method.points[0].theta_deg, design.method.beam.theta_deg
    ends = [level_db(X * (1 + end / 100), solve(design).weights, theta, beam) for end in deeper]
    assert np.ravel(ends) == pytest.approx(-29.99, abs=0.05)
    assert np.ptp(deeper) > 10 * np.ptp(exact)
    assert report.tables[0].titles["check_1"].startswith("Level at")
