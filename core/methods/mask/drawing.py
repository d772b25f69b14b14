"""The mask on the plots: a first one that suits an array, and the handles that drag it."""

from collections.abc import Iterator

import numpy as np

from core.arrays.directions import from_uv, signed_angles, toward
from core.errors import KeyPath
from core.methods.handles import Handle, Limit, Marker, Outline
from core.methods.mask.regions import regions_of
from core.methods.mask.settings import HIGHEST_DB, LOWEST_DB, Mainlobe, MaskProblem, MaskSettings, UvMainlobe
from core.model import Changes


def handles(problem: MaskProblem) -> tuple[Handle, ...]:
    found: list[Handle] = []
    for region in regions_of(problem.settings):
        row, path = region.row, ("method", *region.path)
        if isinstance(row, UvMainlobe):
            found += [_uv_beam(row, path)] if region.is_point and region.main else _outlines(row, path, region.main)
        elif region.level_db is not None:
            found.append(_limit("Sidelobes", row, path, region.level_db, (*path, "level_db"), LOWEST_DB))
        else:
            found += _mainlobe(problem.settings, row, path)
    return tuple(found)


def _mainlobe(settings: MaskSettings, row: Mainlobe, path: KeyPath) -> Iterator[Handle]:
    def steer(theta_deg: float, phi_deg: float, _level_db: float | None) -> Changes:
        direction = toward(theta_deg, phi_deg)
        in_cut = np.degrees(np.arctan2(direction @ toward(90, settings.phi_deg), direction[2]))
        return _edges(path, round(in_cut, 6), round(in_cut, 6))

    if row.from_deg == row.to_deg:
        yield Marker("Beam", "beam", row.from_deg, settings.phi_deg, move=steer)
        return
    yield Limit("Mainlobe", "floor", row.from_deg, row.to_deg, 0.0, lambda start, end, _: _edges(path, start, end))
    if settings.ripple_db is not None:
        yield _limit("Ripple", row, path, settings.ripple_db, ("method", "ripple_db"), 0.0)


def _limit(label: str, row: Mainlobe, path: KeyPath, level_db: float, level_path: KeyPath, lowest_db: float) -> Limit:
    def move(from_deg: float, to_deg: float, new_db: float) -> Changes:
        return {**_edges(path, from_deg, to_deg), level_path: float(np.clip(new_db, lowest_db, HIGHEST_DB))}

    return Limit(label, "ceiling", row.from_deg, row.to_deg, level_db, move)


def _edges(path: KeyPath, from_deg: float, to_deg: float) -> Changes:
    start, end = sorted(np.clip([from_deg, to_deg], -90.0, 90.0).tolist())
    return {(*path, "from_deg"): start, (*path, "to_deg"): end}


def _uv_beam(row: UvMainlobe, path: KeyPath) -> Marker:
    def move(theta_deg: float, phi_deg: float, _level_db: float | None) -> Changes:
        u, v, _ = toward(theta_deg, phi_deg).round(4).tolist()
        return {(*path, "u"): u + 0.0, (*path, "v"): v + 0.0}

    return Marker("Beam", "beam", *signed_angles(from_uv(row.u, row.v), 0.0), move=move)


def _outlines(row: UvMainlobe, path: KeyPath, main: bool) -> Iterator[Outline]:
    def outline(half_u: float, half_v: float, *keys: str) -> Outline:
        def move(u: float, v: float, *halves: float) -> Changes:
            return {(*path, key): value for key, value in zip(("u", "v", *keys), (u, v, *halves), strict=False)}

        label = "Mainlobe" if main else f"{getattr(row, 'level_db', 0):g} dB {'outside' if row.outside else 'inside'}"
        shape = "rectangle" if row.shape == "rectangle" else "circle"
        return Outline(label, "beam" if main else "null", shape, row.u, row.v, half_u, half_v, move)  # type: ignore[arg-type]

    yield outline(*row.halves, *(("half_u", "half_v") if row.shape == "rectangle" else ("radius",)))
    if row.hole:
        yield outline(row.hole, row.hole, "inner_radius")
