import csv
import json

import numpy as np
import pytest
from pypdf import PdfReader
from scipy.io import loadmat

from core import Design, InputError, export, solve
from tests.truths import level_db, line_field, null_design, read_csv, read_weights

X = np.arange(16) / 2


@pytest.fixture(scope="module")
def result():
    return solve(Design.from_dict(null_design()))


def test_the_csv_holds_the_port_weights_in_full_precision(result, tmp_path):
    export(result, tmp_path)
    assert np.array_equal(read_weights(tmp_path / "weights.csv"), result.weights)
    text = (tmp_path / "weights.csv").read_text(encoding="utf-8")
    assert "exp(+j 2 pi r.d / lambda)" in text
    stored = "".join(line.removeprefix("# design: ") for line in text.splitlines() if line.startswith("# design"))
    assert Design.from_dict(json.loads(stored)) == result.design
    cut = read_csv(tmp_path / "pattern.csv")
    assert cut["real"] + 1j * cut["imag"] == pytest.approx(line_field(X, result.weights, cut["theta_deg"]), abs=1e-7)
    assert cut["level_db"][cut["theta_deg"] == 40] < -200


@pytest.mark.parametrize("conjugate", [False, True])
def test_the_pattern_is_rebuilt_from_the_mat_file_alone(result, tmp_path, conjugate):
    export(result, tmp_path, conjugate=conjugate)
    mat = loadmat(tmp_path / "result.mat")
    assert mat["weights"].shape == (16, 1)
    assert mat["field"].shape == mat["theta_deg"].shape == (len(mat["field"]), 1)
    assert ("CONJUGATED" in mat["convention"][0]) == conjugate == mat["conjugated"].item()
    ports = mat["weights"].conj() if conjugate else mat["weights"]
    rebuilt = line_field(mat["positions_wavelengths"][:, 0], ports, mat["theta_deg"][:, 0])
    assert rebuilt == pytest.approx(mat["field"], abs=1e-7)
    assert Design.from_dict(json.loads(mat["design"][0])) == result.design


def test_the_codes_alone_give_the_verdict_through_a_calibration(tmp_path):
    chance = np.random.default_rng(3)
    gain, phase = chance.uniform(-1, 1, 16), chance.uniform(-40, 40, 16)
    hardware = {"phase_bits": 7, "calibration": {"gain_db": gain, "phase_deg": phase}, "failed": [4]}
    stepped = solve(Design.from_dict(null_design(hardware=hardware)))
    export(stepped, tmp_path, conjugate=True)
    table = read_csv(tmp_path / "weights.csv")
    ports = table["on"] * 10 ** (gain / 20) * np.exp(1j * np.radians(phase + table["phase_code"] * 360 / 128))
    assert ports == pytest.approx(stepped.weights)
    assert level_db(X, ports, 40, 10) == pytest.approx(stepped.checks[0].reached, abs=1e-3)


def test_the_whole_sphere_is_exported(result, tmp_path):
    export(result, tmp_path, also=("full-csv", "full-mat"))
    table = read_csv(tmp_path / "full_pattern.csv")
    u = np.sin(np.radians(table["theta_deg"])) * np.cos(np.radians(table["phi_deg"]))
    assert (table["theta_deg"].max(), table["phi_deg"].max()) == (180, 360)
    assert np.allclose(table["real"] + 1j * table["imag"], np.exp(2j * np.pi * np.outer(u, X)) @ result.weights)
    assert np.allclose(loadmat(tmp_path / "full_pattern.mat")["full_pattern"]["real"][0, 0][:, 0], table["real"])


def test_no_name_becomes_a_formula_in_any_cell(tmp_path):
    names = ["=1+1", "a,=2", "b;+3", "@SUM(1)", "c\n=4", '"q",-5']
    export(solve(Design.from_dict(null_design(6)).changed({("array", "names"): names})), tmp_path)
    lines = (tmp_path / "weights.csv").read_text(encoding="utf-8").splitlines()
    cells = [cell for row in csv.reader(lines) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]
    assert read_csv(tmp_path / "weights.csv")["name"][:2] == ["'=1+1", "a,=2"]


@pytest.mark.parametrize("count", [16, 2000])
def test_the_report_is_one_page_with_request_verdict_and_weights(tmp_path, count):
    solved = solve(Design.from_dict(null_design(count)))
    export(solved, tmp_path, also=("pdf",))
    (page,) = PdfReader(tmp_path / "report.pdf").pages
    text = page.extract_text()
    for words in (f"{count:,} elements", "Null at 40°", "Met", f"{abs(np.angle(solved.weights[5], deg=True)):.2f}"):
        assert words in text
    assert ("all are in weights.csv" in text) == (count > 16)


def test_an_export_that_cannot_be_made_writes_nothing(result, tmp_path):
    with pytest.raises(InputError, match="no export 'xml'"):
        export(result, tmp_path, also=("xml",))
    assert not list(tmp_path.iterdir())
