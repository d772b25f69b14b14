import numpy as np
import pytest

from core import InputError
from core.arrays.array import Array
from core.arrays.directions import toward
from core.arrays.imported import Imported, pack

THETA, PHI = np.arange(0, 181, 10.0), np.arange(0, 360, 10.0)


def smooth(directions):
    return np.exp(1j * directions @ [[1, 0.5], [-0.5, 0], [0.3, 1]])


def data(theta=THETA, phi=PHI, hole=None):
    values = smooth(toward(theta[:, None], phi))
    if hole:
        values[hole] = np.nan
    return {"kind": "imported", "patterns": 2, "theta_deg": theta, "phi_deg": phi, "samples": pack(values)}


def test_exact_at_the_samples_and_close_between_them():
    element = Imported.from_dict(data())
    on, between = toward([0, 40, 180, 90], [0, 350, 0, 180]), toward([3, 44, 177, 90], [355, 359.99, 5, 0.01])
    np.testing.assert_allclose(element.field(on), smooth(on), atol=1e-7)
    np.testing.assert_allclose(element.field(between), smooth(between), atol=2e-4)


def test_uneven_steps():
    element = Imported.from_dict(data(np.r_[0:30:2, 30:181:10].astype(float)))
    between = toward([1, 29, 35], [12, 100, 200])
    np.testing.assert_allclose(element.field(between), smooth(between), atol=1e-4)


def test_gaps_and_holes_are_not_bridged():
    gapped = Imported.from_dict(data(np.r_[0:61:5, 120:181:5].astype(float)))
    assert np.isnan(gapped.field(toward([60, 61, 119, 120]))[:, 0]).tolist() == [False, True, True, False]
    assert gapped.coverage == "θ 0° to 60°, 120° to 180° at every φ"
    holed = Imported.from_dict(data(hole=(4, 0)))
    assert np.isnan(holed.field(toward([40, 35, 45, 30, 40], [0, 5, 355, 5, 10]))[:, 0]).tolist() == [1, 1, 1, 0, 0]


def test_no_directions():
    assert Imported.from_dict(data()).field(np.zeros((0, 3))).shape == (0, 2)


def test_it_survives_plain_data_and_warns_of_another_frequency():
    array = Array.from_dict({"x": [0, 0.5], "element": data() | {"frequency_hz": 28e9, "source": "a.ffd"}})
    assert Array.from_dict(array.to_dict()) == array
    assert array.element.label == "a.ffd, 2 patterns, 28 GHz, total polarisation"
    assert array.element.notes(28.01e9) == ()
    assert array.element.notes(26e9) == ("The element pattern is for 28 GHz, but the array works at 26 GHz.",)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"samples": "not Base64 é"}, "samples: is damaged"),
        ({"samples": pack(np.full((19, 36, 2), np.inf))}, "samples: is damaged"),
        ({"cross_samples": pack(np.ones(3))}, "cross_samples: is damaged"),
        ({"patterns": 10**30}, "samples: is damaged"),
        ({"theta_deg": THETA[::-1]}, "theta_deg: must ascend"),
        ({"phi_deg": PHI + 10}, "phi_deg: must ascend"),
        ({"along": "-z"}, "right angles"),
    ],
)
def test_a_damaged_design_file(change, cause):
    with pytest.raises(InputError, match=cause):
        Imported.from_dict(data() | change)
