"""A first mask for an array: a pencil beam with sidelobes that it can reach."""

from dataclasses import replace

import numpy as np

from core.arrays.directions import signed_angles, toward
from core.errors import InputError
from core.hardware.chain import Chain
from core.hardware.settings import Hardware
from core.methods.base import Problem
from core.methods.mask.default import solve_default
from core.methods.mask.judge import read
from core.methods.mask.settings import MaskSettings
from core.methods.mask.validation import validate
from core.patterns.antenna import Antenna
from core.progress import Progress

_EDGE = 1.6  # where the sidelobe regions begin, in first-null distances
_LOWERED_DB = 4.0
_MOST_TO_TRY = 150  # elements
_RIPPLE_DB = 3.0  # for when the mainlobe is widened


def initial(antenna: Antenna) -> MaskSettings:
    """The level is what plain steering reaches, or lower where a trial solve of a small array does better."""
    settings = _layout(antenna, 0.0)
    problem = Problem(settings, antenna, Chain.of(Hardware(), antenna.count), np.ones(antenna.count), None)
    try:
        validate(problem)
    except InputError:
        return MaskSettings.from_dict({"mainlobes": [dict.fromkeys(("from_deg", "to_deg"), _brightest(antenna))]})
    checks = read(problem, antenna.steered(toward(0))).checks
    plain_db = max((check.reached for check in checks), default=0.0)
    level_db = np.ceil(plain_db)
    if checks and antenna.count <= _MOST_TO_TRY:
        trial = replace(problem, settings=_layout(antenna, level_db - _LOWERED_DB, effort="quick"))
        if read(trial, solve_default(trial, Progress()).weights).met:
            level_db -= _LOWERED_DB
    return _layout(antenna, level_db)


def _layout(antenna: Antenna, level_db: float, effort: str = "normal") -> MaskSettings:
    level = {"level_db": float(np.clip(level_db, -60, 60))}
    # An even aperture of length L has its first null at 1 / L, and a standard deviation of L / √12.
    edges = _EDGE / np.maximum(np.sqrt(12) * antenna.positions.std(axis=0), 1e-9)
    data: dict[str, object] = {"ripple_db": _RIPPLE_DB, "effort": effort}
    if antenna.axis is None:
        radius = float(f"{edges[:2].max():.2g}")
        outside = {"u": 0, "v": 0, "radius": radius, "side": "outside"}
        data |= {"uv_mainlobes": [{"u": 0, "v": 0}], "uv_sidelobes": [outside | level] if radius < 0.95 else []}
    else:
        edge = float(f"{np.degrees(np.arcsin(min(1 / np.hypot(*1 / edges[:2]), 1))):.2g}")
        sides = [{"from_deg": -90, "to_deg": -edge} | level, {"from_deg": edge, "to_deg": 90} | level]
        data |= {"mainlobes": [{"from_deg": 0, "to_deg": 0}], "sidelobes": sides if edge < 75 else []}
        data["phi_deg"] = round(signed_angles(antenna.axis * [1, 1, 0], 0.0)[1], 6) if abs(antenna.axis[2]) < 1 else 0.0
    return MaskSettings.from_dict(data)


def _brightest(antenna: Antenna) -> float:
    """The angle nearest to broadside, in the cut at φ = 0, at which the element is known and radiates most."""
    theta = np.array(sorted(range(-90, 91), key=abs), float)
    pattern = np.nan_to_num(np.abs(antenna.element.field(toward(theta))))
    return float(theta[pattern.reshape(len(theta), -1).min(axis=1).argmax()])
