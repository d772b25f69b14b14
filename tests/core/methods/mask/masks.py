"""Small mask designs, and their gain and miss by plain summation on a dense grid."""

from pathlib import Path

import numpy as np

from core import Design, load_design
from core.arrays.imported import pack


def example(name, **method):
    (path,) = (Path(__file__).parents[4] / "resources" / "examples").glob(f"mask-??-{name}.json")
    return load_design(path).changed({("method", key): value for key, value in method.items()})


def span(start, end, level_db=None):
    return {"from_deg": start, "to_deg": end} | ({} if level_db is None else {"level_db": level_db})


def line(count, spacing=0.5):
    return {"x": np.arange(count) * spacing}


def grid(side):
    y, x = np.indices((side, side)).reshape(2, -1) / 2
    return {"x": x, "y": y}


def design(array, hardware=None, **method):
    return Design.from_dict({"array": array, "hardware": hardware or {}, "method": {"kind": "mask"} | method})


def beam(array, half_deg, edge_deg, level_db, hardware=None, **method):
    """A mainlobe of ± half_deg at broadside, with sidelobes past ± edge_deg."""
    sides = [span(-90, -edge_deg, level_db), span(edge_deg, 90, level_db)]
    return design(array, hardware, mainlobes=[span(-half_deg, half_deg)], sidelobes=sides, **method)


def imported(field, last_theta_deg=180):
    """An element sampled every 2° from field(θ, φ), in radians, with a last axis of patterns."""
    theta, phi = np.arange(0.0, last_theta_deg + 1, 2), np.arange(0.0, 360, 2)
    values = field(*np.meshgrid(np.radians(theta), np.radians(phi), indexing="ij"))
    axes = {"theta_deg": theta, "phi_deg": phi, "patterns": values.shape[-1]}
    return {"kind": "imported", "samples": pack(values)} | axes


def levels_db(array, weights, u, v):
    height = np.sqrt(np.maximum(1 - u * u - v * v, 0))
    field = np.exp(2j * np.pi * np.column_stack([u, v, height]) @ array.positions.T) @ weights
    return 20 * np.log10(np.abs(field) * height ** getattr(array.element, "exponent", 0) + 1e-100)


def _points(row):
    if hasattr(row, "from_deg"):
        u = np.sin(np.radians(np.linspace(row.from_deg, row.to_deg, 4001)))
        return u, 0 * u
    axis, turn, side = np.linspace(-1, 1, 241), np.exp(2j * np.pi * np.arange(1500) / 1500), np.linspace(-1, 1, 400)
    square = np.r_[side + 1j, side - 1j, 1j * side + 1, 1j * side - 1]
    outlines = np.r_[
        row.radius * turn, row.inner_radius * turn, row.half_u * square.real + 1j * row.half_v * square.imag
    ]
    centre = row.u + 1j * row.v
    points = np.r_[(axis[:, None] + 1j * axis).ravel(), turn, centre + outlines]
    offset = points - centre
    beyond = {
        "circle": abs(offset) - row.radius,
        "ring": np.maximum(abs(offset) - row.radius, row.inner_radius - abs(offset)),
        "rectangle": np.maximum(abs(offset.real) - row.half_u, abs(offset.imag) - row.half_v),
    }[row.shape] * (-1 if getattr(row, "side", "") == "outside" else 1)
    points = points[(beyond < 1e-12) & (abs(points) < 1 + 1e-12)]
    return points.real, points.imag


def reached(request, weights):
    """The gain, the ripple, and the level in each sidelobe region, in dB."""
    method = request.method
    mains, sides = (
        [levels_db(request.array, weights, *_points(row)) for row in rows]
        for rows in (method.mainlobes + method.uv_mainlobes, method.sidelobes + method.uv_sidelobes)
    )
    main = np.concatenate(mains)
    return main.min(), np.ptp(main), np.array([side.max() - main.min() for side in sides])


def gain_and_miss(result):
    method = result.design.method
    gain, ripple, levels = reached(result.design, result.weights)
    excess = levels - [row.level_db for row in method.sidelobes + method.uv_sidelobes]
    return gain, max(0, *excess, 0 if method.ripple_db is None else ripple - method.ripple_db)


def assert_met(result):
    assert result.met
    assert gain_and_miss(result)[1] <= 0.01
