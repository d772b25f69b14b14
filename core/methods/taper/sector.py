"""The sector on the sphere, and the quadrature rules that integrate power over it and over all directions."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.arrays.directions import toward
from core.arrays.elements import Cosine, Isotropic
from core.methods.taper.settings import TaperSettings
from core.numeric import Real
from core.patterns.antenna import Antenna
from core.patterns.power import gauss_rule

_NARROWEST = 1e-9  # a sector of no width is integrated as one this wide
_X, _Y, _Z = np.eye(3)


@dataclass(frozen=True, eq=False)
class Rule:
    """∫ f ≈ Σ sizes × f(directions)."""

    directions: Real  # (M, 3)
    sizes: Real  # (M,)


@dataclass(frozen=True, eq=False)
class Sector:
    """A band of the direction cosine along a line array, a circle or a rectangle in u-v, or a cone round the beam."""

    shape: Literal["band", "circle", "rectangle", "cone"]
    beam: Real
    frame: Real  # rows: the first direction cosine's axis, the second's, and the normal on the beam's side
    half_widths: Real  # (2,), in those direction cosines; for a cone, the sine of its half angle

    @property
    def centre(self) -> Real:
        return self.frame[:2] @ self.beam

    @property
    def room(self) -> Real:
        """The half widths at which the sector touches the horizon."""
        if self.shape == "cone":
            return np.ones(2)
        return np.maximum(1 - (np.full(2, np.hypot(*self.centre)) if self.shape == "circle" else abs(self.centre)), 0)

    def on_line(self, cosines: Real) -> Real:
        """For a band: the directions with these cosines along the line, in the plane of the line and the beam."""
        cosines = np.clip(cosines, -1, 1)[:, None]
        return cosines * self.frame[0] + np.sqrt(1 - cosines**2) * self.frame[2]

    def offsets_squared(self, directions: Real) -> Real:
        """The squared distance from the beam, which is 1 at the middle of an edge."""
        offsets = directions - self.beam
        if self.shape != "cone":
            offsets = offsets @ self.frame[:2].T / np.maximum(self.half_widths, _NARROWEST)
            return (offsets[:, : 1 if self.shape == "band" else 2] ** 2).sum(axis=1)
        return (offsets**2).sum(axis=1) / max(self.half_widths[0], _NARROWEST) ** 2


def sector_of(settings: TaperSettings, antenna: Antenna) -> Sector:
    """Without a width, the sector is the beam's direction alone."""
    edges, phi, width = settings.sector, settings.cut_phi_deg, settings.half_width_u or 0.0
    beam = toward((edges.from_deg + edges.to_deg) / 2, phi) if edges else settings.beam.vector
    ends = toward([edges.from_deg, edges.to_deg], phi) if edges else None
    if (axis := antenna.axis) is not None:
        normal = next(side for s in (beam, _Z, _X) if np.linalg.norm(side := s - (s @ axis) * axis) > 1e-6)
        normal = normal / np.linalg.norm(normal)
        band = Sector("band", beam, np.array([axis, np.cross(normal, axis), normal]), np.array([width, 0.0]))
        if ends is None:
            return band
        cosines = np.r_[ends @ axis, beam @ axis]
        middle, width = (cosines.max() + cosines.min()) / 2, np.ptp(cosines) / 2
        return replace(band, beam=band.on_line(np.array([middle]))[0], half_widths=np.array([width, 0.0]))
    normal = -_Z if beam[2] < 0 else _Z
    if settings.shape == "slepian" and settings.form == "angle":
        width = width if ends is None else float(np.linalg.norm(ends[1] - ends[0])) / 2
        return Sector("cone", beam, np.array([toward(90, phi + 90), toward(90, phi), normal]), np.full(2, width))
    frame = np.array([_X, _Y, normal])
    if ends is not None:
        low, high = ends @ toward(90, phi)
        middle = toward(np.degrees(np.arcsin((low + high) / 2)), phi)
        return Sector("circle", middle, frame, np.full(2, (high - low) / 2))
    if settings.half_width_v is None:
        return Sector("circle", beam, frame, np.full(2, width))
    return Sector("rectangle", beam, frame, np.array([width, settings.half_width_v]))


def spanning_directions(sector: Sector) -> Real:
    """A coarse set of directions (M, 3) that spans the sector."""
    if sector.shape == "band":
        return sector.on_line(sector.centre[0] + sector.half_widths[0] * np.linspace(-1, 1, 65))
    return _patch(replace(sector, half_widths=np.maximum(sector.half_widths, _NARROWEST)), 0, True).directions


def node_count(antenna: Antenna) -> float:
    """About how many directions the rule for all directions holds."""
    per_half_turn = 1.3 * _rate(antenna) + 32
    return per_half_turn if antenna.axis is not None else 2 * per_half_turn**2


def rules(sector: Sector, antenna: Antenna, by_angle: bool = False, fineness: float = 1.0) -> tuple[Rule, Rule]:
    """The rules for the visible part of the sector, and for all directions.

    A line is integrated in one plane, evenly in its direction cosine (which is by solid angle) or else `by_angle`.
    Any other array is integrated by solid angle, without the back where that is dark or only mirrors the front.
    """
    rate = fineness * _rate(antenna)
    half_widths = np.maximum(sector.half_widths, _NARROWEST)
    if sector.shape == "band":
        low, high = np.arcsin(np.clip(sector.centre[0] + half_widths[0] * np.array([-1, 1]), -1, 1))
        return _band(sector, low, high, rate, by_angle), _band(sector, -np.pi / 2, np.pi / 2, rate, by_angle)
    flat = antenna.extent[2] < 1e-9
    one_sided = isinstance(antenna.element, Cosine) or (flat and isinstance(antenna.element, Isotropic))
    front = _patch(Sector("rectangle", sector.frame[2], sector.frame, np.ones(2)), rate, True)
    both = Rule(np.r_[front.directions, front.directions * [1, 1, -1]], np.tile(front.sizes, 2))
    return _patch(replace(sector, half_widths=half_widths), rate, one_sided), front if one_sided else both


def _rate(antenna: Antenna) -> float:
    """How many radians the power pattern turns by, at most, in a radian of angle."""
    return 2 * np.pi * antenna.aperture + 60 / antenna.element.detail_deg


def _band(sector: Sector, begin: float, end: float, rate: float, by_angle: bool) -> Rule:
    angles, sizes = gauss_rule(begin, end, rate)
    return Rule(sector.on_line(np.sin(angles)), sizes if by_angle else sizes * np.cos(angles))


def _patch(sector: Sector, rate: float, one_sided: bool) -> Rule:
    """With a the first direction cosine and ψ the angle round its axis, the solid angle is da dψ."""
    (first, second), (wide, high) = sector.centre, sector.half_widths
    begin, end = max(first - wide, -1), min(first + wide, 1)
    sweep = np.arcsin(end) - np.arcsin(begin) + (0 if sector.shape == "rectangle" else 2 * high)
    turn, sizes = gauss_rule(-np.pi / 2, np.pi / 2, rate * sweep / 2)  # a = sin(turn) smooths a circle's ends
    a, sizes = (begin + end + (end - begin) * np.sin(turn)) / 2, sizes * np.cos(turn) * (end - begin) / 2
    radius = np.sqrt(np.maximum(1 - a**2, 1e-30))
    chord = high * np.sqrt(np.maximum(1 - ((a - first) / wide) ** 2 * (sector.shape != "rectangle"), 0))
    if sector.shape == "cone":
        tilt, spread = np.arctan2(second, sector.frame[2] @ sector.beam), np.arcsin(np.minimum(chord / radius, 1))
        limit = np.pi / 2 if one_sided else np.inf
        low, top = np.maximum(tilt - spread, -limit), np.minimum(tilt + spread, limit)
    else:
        low, top = (np.arcsin(np.clip((second + side * chord) / radius, -1, 1)) for side in (-1, 1))
    along, parts = gauss_rule(0, 1, rate * ((top - low) * radius).max())
    psi = low[:, None] + (top - low)[:, None] * along
    local = np.stack(np.broadcast_arrays(a[:, None], radius[:, None] * np.sin(psi), radius[:, None] * np.cos(psi)), -1)
    return Rule(local.reshape(-1, 3) @ sector.frame, np.outer(sizes * (top - low), parts).ravel())
