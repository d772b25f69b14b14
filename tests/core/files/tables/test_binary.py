"""Workbooks and MAT files, and the limits of size."""

import io
import struct
import zipfile
import zlib

import numpy as np
import pytest
from scipy.sparse import csc_array

from core import InputError, Progress
from core.files.inspection import inspect_file
from core.files.tables import source
from core.files.tables.choices import TableChoices, settle
from core.files.tables.content import read_content
from core.files.tables.reader import Source
from tests.core.files.writers import mat5, mat73, xlsx

POSITIONS = np.array([[0, 0, 0], [5.25, 1, 0], [10.5, 2, 0], [15.75, 3, 0.5]])
WEIGHTS = np.array([1, 0.5j, -0.25, 0.6 - 0.8j])


def content(binary, **choices):
    return read_content(*settle(Source([], binary).tables(Progress()), TableChoices(**choices), "any"))


def weights(found):
    return found.amplitude * np.exp(1j * np.radians(found.phase_deg))


@pytest.mark.parametrize("write", [mat5, lambda variables: mat5(variables, do_compression=True), mat73])
@pytest.mark.parametrize("across", [False, True])
def test_mat_layout_with_weights(write, across):
    positions, column = (POSITIONS.T, WEIGHTS[None]) if across else (POSITIONS, WEIGHTS[:, None])
    found = content(write({"pos": positions, "w": column, "unit": "mm", "freq_ghz": 28.0}))
    assert (found.unit, found.frequency_hz) == ("mm", 28e9)
    np.testing.assert_array_equal(np.column_stack(list(found.axes.values())), POSITIONS)
    np.testing.assert_allclose(weights(found), WEIGHTS, atol=1e-15)


def test_mat_sparse_struct_and_small_integers():
    np.testing.assert_allclose(weights(content(mat5({"w": csc_array(WEIGHTS[:, None])}))), WEIGHTS, atol=1e-15)
    found = content(mat5({"array": {"x_mm": np.array([200, 100, 0], np.uint8)}}))
    assert np.diff(found.axes["x"]).tolist() == [-100, -100]


def test_a_damaged_type_in_mat73_is_not_converted():
    whole = mat73({"w": WEIGHTS})
    bias = whole.index(struct.pack("<I", 1023), whole.index(b"real"))
    with pytest.raises(InputError, match="damaged"):
        content(whole[:bias] + struct.pack("<I", 16000) + whole[bias + 4 :])


def test_a_ring_in_a_heap_of_mat73_is_not_followed():
    whole = bytearray(mat73({"w": WEIGHTS}))
    free, start = struct.unpack_from("<QQ", whole, whole.index(b"HEAP") + 16)
    struct.pack_into("<Q", whole, 512 + start + free, free)
    with pytest.raises(InputError, match="damaged"):
        content(bytes(whole))


def test_mat73_names_in_a_cell_array():
    import h5py

    with h5py.File(out := io.BytesIO(mat73({"x_mm": np.array([0, 5.0])})), "a") as file:
        texts = [file.create_dataset(f"#refs#/{name}", data=np.array([[ord(name)]], "u2")) for name in "ab"]
        cell = file.create_dataset("names", data=[[text.ref for text in texts]], dtype=h5py.ref_dtype)
        for item, kind in zip([*texts, cell], ("char", "char", "cell"), strict=True):
            item.attrs["MATLAB_class"] = np.bytes_(kind)
    assert content(out.getvalue()).names == ("a", "b")


def test_a_column_of_a_codebook_is_chosen():
    binary = mat5({"codebook": np.column_stack([WEIGHTS, 1j * WEIGHTS])})
    with pytest.raises(InputError, match="taken by their order"):
        content(binary)
    np.testing.assert_allclose(weights(content(binary, columns={"2": "complex"})), 1j * WEIGHTS, atol=1e-15)


def test_workbook_with_a_title_a_margin_and_text_numbers():
    rows = [["My array"], [], [None, "X (mm)", "Y (mm)"], [None, 1.125, "0,5"], [None, 2.25, 1]]
    found = content(xlsx({"Notes": [["nothing here"]], "Array": rows}))
    assert (found.axes["x"].tolist(), found.axes["y"].tolist()) == ([1.125, 2.25], [0.5, 1])


def test_two_sheets_that_would_both_do():
    binary = xlsx({"Old": [["x_m"], [0], [1]], "New": [["x_m"], [0], [2]]})
    with pytest.raises(InputError, match="would both do"):
        content(binary)
    assert content(binary, table="New").axes["x"].tolist() == [0, 2]
    with pytest.raises(InputError, match='the file has "Old", "New"'):
        content(binary, table="Newer")


def test_the_limit_is_at_least_500_megabytes_and_is_checked_before_reading(tmp_path, monkeypatch):
    assert source.MOST_BYTES >= 500 * 2**20
    monkeypatch.setattr(source, "MOST_BYTES", 10**6)
    (path := tmp_path / "large.csv").write_bytes(b"\0" * (10**6 + 1))
    with pytest.raises(InputError, match=r"large\.csv: is over 1 MB"):
        inspect_file(path)


def test_files_that_would_unpack_past_the_limit(monkeypatch):
    packed = zlib.compress(struct.pack("<II", 14, 2_000_000_000) + bytes(100))
    with pytest.raises(InputError, match="would unpack to over"):
        content(mat5({})[:128] + struct.pack("<II", 15, len(packed)) + packed)
    monkeypatch.setattr(source, "MOST_BYTES", 10**6)
    with zipfile.ZipFile(out := io.BytesIO(xlsx({"A": [["x_m"], [1]]})), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2 * 10**6))
    for binary in (out.getvalue(), mat73({"w": np.zeros(200_000)})):
        with pytest.raises(InputError, match="would unpack to over"):
            content(binary)
