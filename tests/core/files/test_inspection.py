"""The sample files as they are, and cut and mutated."""

import json
import random

import pytest

from core import InputError
from core.files.inspection import inspect_file
from resources import samples

SAMPLES = {path.name: path for path in samples() if path.name not in ("port_2.ffd", "port_3.ffd", "port_4.ffd")}
JUNK = [b"", b"\n", b",", b";", b"\t", b" ", b'"', b"-", b"#", b"0", b"9" * 12, b"e300", b"nan", b"\xff", b"\0", b"j"]


@pytest.mark.parametrize("name", [name for name in SAMPLES if name.startswith("layout")])
def test_one_layout_in_each_format(name):
    facts = inspect_file(SAMPLES[name])
    assert (facts["kind"], facts["elements"], facts["unit"], facts["frequency_hz"]) == ("layout", 8, "mm", 28e9)
    assert facts["extent"] == pytest.approx([16.05, 5.35, 0])
    assert facts["first_phases_deg"] == [0, -45, -90, -135] * 2
    assert facts["questions"] == []


@pytest.mark.parametrize("name", ["pattern-cst.txt", "pattern-cst.ffs", "pattern-feko.ffe", "port_1.ffd"])
def test_one_antenna_in_each_format(name):
    """5.557 dBi is the closed form's directivity."""
    assert inspect_file(SAMPLES[name])["directivity_dbi"] == pytest.approx(5.557, abs=0.01)


def test_a_cut_has_no_directivity():
    facts = inspect_file(SAMPLES["pattern-sector.msi"])
    assert (facts["directivity_dbi"], facts["has_phase"], facts["frequencies_hz"]) == (None, False, [1.8e9])


def test_a_missing_unit_is_a_question(tmp_path):
    (path := tmp_path / "bare.dat").write_text("0,0\n1.5,2\n", "utf-8")
    facts = inspect_file(path)
    assert (facts["unit"], facts["extent"]) == (None, [1.5, 2, 0])
    assert "unit of the positions" in facts["questions"][0]


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        inspect_file(tmp_path)


def damaged(content, chance):
    """Cut off, or with a few bytes or a line changed. Half of the changes fall in the header."""
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(min(len(content), chance.choice([700, len(content)])) + 1)
        lines = content.split(b"\n")
        line = content.count(b"\n", 0, at)
        content = chance.choice(
            [
                content[:at],
                content[:at] + chance.randbytes(1) + content[at + 1 :],
                content[:at] + chance.choice(JUNK) + content[at + chance.randint(0, 3) :],
                b"\n".join(lines[:line] + lines[line : line + 1] * chance.choice([0, 2]) + lines[line + 1 :]),
            ]
        )
    return content


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_a_refusal_or_a_valid_result(name, tmp_path, monkeypatch):
    monkeypatch.setattr("core.files.inspection.mean_power", lambda *_: 1.0)  # the slow step, and tested above
    chance, path = random.Random(name), tmp_path / name
    for _ in range(50):
        path.write_bytes(damaged(SAMPLES[name].read_bytes(), chance))
        try:
            outcome = json.dumps(inspect_file(path), allow_nan=False)
        except InputError as error:
            outcome = str(error)
        assert outcome.startswith((f"{name}: ", '{"kind": '))
