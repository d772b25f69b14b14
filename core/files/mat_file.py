"""Named variables as a version 5 MAT file, which MATLAB and Octave load. Vectors are columns."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np


def _variable(value: Any) -> Any:
    """Mappings become structs, lists of text cell arrays, and every number a double (NaN where there is none)."""
    if isinstance(value, str):
        # MATLAB and Octave disagree on text beyond ASCII. In JSON, these escapes read back as the characters.
        return "".join(char if char.isascii() else _escape(char) for char in value)
    if isinstance(value, Mapping):
        return {name: _variable(each) for name, each in value.items()}
    if isinstance(value, list | tuple) and any(isinstance(each, str) for each in value):
        return np.array([_variable(each) for each in value], dtype=object)
    return np.asarray(value, complex if np.iscomplexobj(value) else float)


def _escape(char: str) -> str:
    units = char.encode("utf-16-be", "surrogatepass").hex()
    return "".join(f"\\u{units[first : first + 4]}" for first in range(0, len(units), 4))


def mat_bytes(variables: Mapping[str, Any]) -> bytes:
    from scipy.io import savemat

    out = io.BytesIO()
    savemat(out, _variable(variables), oned_as="column", long_field_names=True, do_compression=True)
    return out.getvalue()
