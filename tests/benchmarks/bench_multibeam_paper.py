"""The paper's claims on its own setting, and the global solver against SDP-ILS on random requests. Nothing is timed."""

import numpy as np

from core import solve
from core.design import problem_of
from core.methods.multibeam.presets import PRESETS
from tests.benchmarks.bench_multibeam import PROBLEMS, line, merit
from tests.benchmarks.harness import Row
from tests.core.methods.multibeam.plain import random_design, with_solver

TITLE = "Multibeams against the paper's claims"
DIRECTIONS = (-24.36, -18.21, -12.27, -6.45, 5.02, 10.81, 16.71, 22.8)
OVERLAPPING = [3, 4]
SEEDS = range(20)
GAIN = {"scan_gain_ratio": 0.9}


def _channel(scan_deg, seed):
    def figures(solver, limits, objective="rx_power"):
        result = solve(line(16, (objective, limits, scan_deg), solver=solver, seed=seed))
        return result.met, *(result.metrics[key] for key in ("rx_power_ratio", "scan_gain_ratio", "mismatch"))

    p1, unlimited = figures("combine", GAIN), figures("best_phase", {})
    p5 = figures("global", GAIN | {"mismatch": p1[3]})
    p6 = figures("global", {"rx_power_ratio": unlimited[1]}, "mismatch")
    return p1, p5, p6, unlimited, figures("ils", {}), figures("combine", {"rx_power_ratio": 0.725}, "scan_gain")


def _range(values, form):
    return f"{np.min(values):{form}} to {np.max(values):{form}}"


def _claims():
    runs = np.array([[_channel(scan_deg, seed) for seed in SEEDS] for scan_deg in DIRECTIONS])
    met, received, gain, mismatch = runs.mean(axis=1).T
    p1, p5, p6, unlimited, pattern_only, p3 = range(6)
    yield Row("Channels on which P1, P5 and P6 are met", f"{met[: p6 + 1].mean():.0%}")
    more = _range(received[p5] / received[p1] - 1, ".0%")
    yield Row("More received power from P5 than P1, with no more mismatch", more, "paper: 5% to 10%")
    less = 1 - mismatch[p6] / mismatch[unlimited]
    measured = f"{_range(less, '.0%')}; {_range(less[OVERLAPPING], '.0%')} where the beams overlap"
    yield Row("Less mismatch from P6 than with no limits, at the same received power", measured, "paper: up to 50%")
    lost = 20 * np.log10(runs[:, :, pattern_only, 2] / runs[:, :, unlimited, 2])
    means = 20 * np.log10(gain[pattern_only] / gain[unlimited])
    measured = f"{_range(means, '.1f')} dB; {means[4]:.1f} dB at 5.02°; {lost.max():.1f} dB on the worst channel"
    yield Row("Scan gain lost with no limits, against pattern only", measured, "paper: 4.5 dB")
    yield Row("Requests in which the combiner reaches a received power of 0.725", f"{met[p3].mean():.0%}")


def _iterations():
    results = [solve(line(16, each, solver="sdp", seed=seed)) for each in PROBLEMS.values() for seed in SEEDS]
    near = [np.argmax(abs(np.array(result.history) / result.history[-1] - 1) <= 0.01) + 1 for result in results]
    settled = [len(result.history) for result in results]
    for what, counts in (("come within 1% of its last objective", near), ("change by under 0.01%", settled)):
        yield Row(
            f"Iterations for SDP-ILS to {what}", f"median {np.median(counts):g}, {_range(counts, 'd')}", "paper: 3 to 6"
        )
    ranks = [result.metrics["rank"] for result in results]
    yield Row("Relaxations of rank one", f"{ranks.count(1)} of {len(ranks)}")


def _random_requests():
    gains = []
    for seed in range(200):
        base, random = random_design(seed), np.random.default_rng([seed, 1])
        base = base.changed(list(PRESETS.values())[4 + seed % 4](problem_of(base)))
        limits = {key: value * random.uniform(0.8, 1.3) for key, value in base.method.limits.to_dict().items()}
        asked = base.changed({("method", "limits"): limits})
        if rival := merit(solve(with_solver(asked, "sdp"))):
            gains.append(merit(solve(asked)) / rival - 1)
    behind, ahead = (int((sign * np.array(gains) > 1e-3).sum()) for sign in (-1, 1))
    measured = (
        f"of {len(gains)} that it meets, global is behind on {behind} and ahead on {ahead}: {_range(gains, '+.2%')}"
    )
    yield Row("SDP-ILS on 200 random requests", measured, "none behind by 0.1%", behind == 0)


def _steps():
    designs = [line(16, PROBLEMS["P5"], seed=seed) for seed in SEEDS]
    continuous = np.mean([merit(solve(design)) for design in designs])
    for bits in (3, 4, 6):
        hardware = {"phase_bits": bits, "attenuator_step_db": 0.5, "attenuator_range_db": 31.5}
        results = [solve(design.changed({("hardware",): hardware})) for design in designs]
        met, rounded = [result for result in results if result.met], sum(result.rounded.met for result in results)
        lost = 1 - np.mean([merit(result) for result in met]) / continuous
        measured = (
            f"met on {len(met)} of {len(results)} channels, {rounded} by rounding; {lost:.1%} less received power"
        )
        yield Row(f"P5 on {bits} bits and steps of 0.5 dB", measured)


def run():
    yield from _claims()
    yield from _iterations()
    yield from _steps()
    yield from _random_requests()
