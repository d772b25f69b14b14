"""The figures that every result carries, refined between samples."""

import numpy as np

from core.arrays.directions import signed_angles, toward
from core.numeric import Complex, Real, db, finite
from core.patterns.antenna import Antenna
from core.patterns.lobes import Lobes, find_lobes
from core.patterns.power import mean_power
from core.records import Figure

GRATING_DB = -3.0
_WALK = 48
_LONGEST_WALK = 400_000


def half_power_width(antenna: Antenna, weights: Complex, peak: Real, tangent: Real) -> float | None:
    """In degrees, on the great circle that leaves the peak along `tangent`. None if the power never halves."""

    def level(angle: Real) -> Real:
        return np.abs(antenna.field(weights, np.cos(angle)[:, None] * peak + np.sin(angle)[:, None] * tangent))

    half, step = level(np.zeros(1))[0] / np.sqrt(2), antenna.step(8)
    width = 0.0
    for sign in (1, -1):
        count = _WALK
        while not (below := ~(level(sign * step * np.arange(count)) >= half)).any():
            if count * step > np.pi or count > _LONGEST_WALK:
                return None
            count *= 6
        fine = step * np.linspace(below.argmax() - 1, below.argmax(), 17)
        values = level(sign * fine)
        if np.isnan(values).any():
            return None
        width += np.interp(-half, np.maximum.accumulate(-values), fine)
    return finite(np.degrees(width))


def pattern_figures(
    antenna: Antenna, weights: Complex, beams: Real, cut_phi_deg: float
) -> tuple[list[Figure], list[str]]:
    """The figures of the pattern whose main lobes hold `beams` (K, 3), and warnings about it."""
    lobes, power = find_lobes(antenna, weights, beams), mean_power(antenna, weights)
    notes = _notes(lobes, power, cut_phi_deg)
    level = lobes.peak_level if lobes else abs(antenna.field(weights, beams[0]))
    theta = phi = width = cross_width = sidelobe = None
    if lobes:
        theta, phi = signed_angles(lobes.peak, cut_phi_deg)
        if abs(theta) < 1e-3:  # at the pole φ is rounding noise
            phi = cut_phi_deg
        along = toward(theta + 90, phi)
        width = half_power_width(antenna, weights, lobes.peak, along)
        if antenna.axis is None:
            cross_width = half_power_width(antenna, weights, lobes.peak, np.cross(lobes.peak, along))
        if lobes.sidelobe is not None:
            sidelobe = float(db(lobes.sidelobe_level / level))
    directivity = finite(db(level / np.sqrt(power))) if power and power > 0 else None
    figures = [
        Figure("directivity_dbi", "Directivity", directivity, "dBi"),
        Figure("hpbw_deg", "Beamwidth", width, "°"),
        Figure("sidelobe_db", "Highest sidelobe", sidelobe, "dB"),
        Figure("peak_theta_deg", "Peak θ", theta, "°"),
    ]
    if antenna.axis is None:
        figures.insert(2, Figure("hpbw_cross_deg", "Beamwidth across", cross_width, "°"))
    if not antenna.along_x:
        figures.append(Figure("peak_phi_deg", "Peak φ", phi, "°"))
    return figures, notes


def _notes(lobes: Lobes | None, power: float | None, cut_phi_deg: float) -> list[str]:
    reason = "the array is too large to sample, or its element pattern does not cover the directions needed."
    notes = [] if power is not None else [f"No directivity: {reason}"]
    if lobes is None:
        notes.append(f"No beamwidth or sidelobe level: {reason}")
    elif lobes.sidelobe is not None and (level := db(lobes.sidelobe_level / lobes.peak_level)) > GRATING_DB:
        theta, phi = signed_angles(lobes.sidelobe, cut_phi_deg)
        place = f"θ {theta:.1f}°" + (f", φ {phi:.1f}°" if abs(phi - cut_phi_deg) > 0.05 else "")
        notes.append(f"A grating lobe or high sidelobe at {place} reaches {level:+.1f} dB against the beam.")
    return notes
