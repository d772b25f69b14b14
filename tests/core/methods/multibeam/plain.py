"""Multibeam designs, and their quantities in plain arithmetic that shares no code with the product."""

import numpy as np

from core import Design


def design(count=16, spacing=0.5, hardware=None, element=None, **method):
    array = {"x": np.arange(count) * spacing} | ({"element": element} if element else {})
    base = {"kind": "multibeam", "comm_deg": 0, "scan_deg": 20, "limits": {"scan_gain_ratio": 0.8, "mismatch": 0.1}}
    return Design.from_dict({"array": array, "hardware": hardware or {}, "method": base | method})


def random_design(seed, **more):
    """A line of any size, spacing and element, with a listed channel and beams that may overlap."""
    random = np.random.default_rng(seed)
    count, link = int(random.integers(6, 15)), random.uniform(-25, 25)
    paths = [{"departure_deg": link, "arrival_deg": 0}] + [
        {"departure_deg": link + leave, "arrival_deg": arrive, "gain": abs(gain) / 25, "phase_deg": 25 * turn}
        for leave, arrive, gain, turn in random.uniform(-7, 7, (5, 4)).tolist()
    ]
    settings = {
        "spacing": random.choice([0.4, 0.5, 0.5, 0.65]),
        "element": {"kind": "cosine", "exponent": 1} if seed % 3 == 0 else None,
        "comm_deg": link,
        "scan_deg": link + random.uniform(-35, 35),
        "power_split": random.uniform(0.3, 0.7),
        "scan_elements": int(random.integers(count // 2, count + 1)),
        "channel": {"paths": paths},
    }
    return design(count, **settings | more)


class Plain:
    """The definitions in the manual, for a design with a listed channel. Weights are rows."""

    def __init__(self, design):
        self.x, self.method = np.array(design.array.x), design.method
        self.exponent = getattr(design.array.element, "exponent", 0)
        method, count = self.method, len(self.x)
        active = method.scan_elements
        middle = np.pad(np.ones(active), ((count - active) // 2, (count - active + 1) // 2))
        self.link = self.steer(method.comm_deg).conj() / np.sqrt(count)
        self.parts = (
            np.sqrt(method.power_split) * self.link,
            np.sqrt((1 - method.power_split) / active) * middle * self.steer(method.scan_deg).conj(),
        )
        self.channel = sum(
            path.gain
            * np.exp(1j * np.radians(path.phase_deg))
            * np.outer(self.steer(path.arrival_deg), self.steer(path.departure_deg))
            for path in method.channel.paths
        )
        u = np.linspace(-1, 1, 10 * count, endpoint=False)
        self.grid = self.steer(np.degrees(np.arcsin(u)))
        beams = zip(self.parts, (method.comm_deg, method.scan_deg), (count, active), strict=True)
        lobes = [abs(self.grid @ part) * (abs(u - np.sin(np.radians(at))) < 2 / size) for part, at, size in beams]
        self.wanted = np.maximum(*lobes)
        half = np.degrees(np.arcsin(1.2 / count))
        self.span = self.steer(method.scan_deg + half * (np.arange(200) - 99.5) / 100)

    def steer(self, theta_deg):
        theta = np.radians(theta_deg)[..., None]
        return np.cos(theta) ** self.exponent * np.exp(2j * np.pi * np.sin(theta) * self.x)

    def combined(self, phases):
        return self.parts[0] + np.exp(1j * phases)[:, None] * self.parts[1]

    def scan_gain(self, weights, offset_deg=0):
        most = np.sqrt((1 - self.method.power_split) * len(self.x)) * np.linalg.norm(weights, axis=-1)
        return abs(weights @ self.steer(self.method.scan_deg + offset_deg)) / most

    def quantities(self, weights, pattern_only):
        """All four, with the scan power against that of the given pattern-only weights."""
        weights, wanted = weights / np.linalg.norm(weights, axis=-1, keepdims=True), self.wanted
        size = abs(weights @ self.grid.T)
        return {
            "rx_power_ratio": _power(weights, self.channel) / _power(self.link, self.channel),
            "scan_gain_ratio": self.scan_gain(weights),
            "scan_power_ratio": _power(weights, self.span) / _power(pattern_only, self.span),
            "mismatch": ((size - np.multiply.outer(size @ wanted, wanted) / (wanted @ wanted)) ** 2).mean(axis=-1),
        }


def _power(weights, rows):
    return (abs(weights @ rows.T) ** 2).sum(axis=-1)


def with_solver(design, solver):
    return design.changed({("method", "solver"): solver})
