"""The default null solver: against SDR, against size, and as a null is dragged."""

import numpy as np

from core import Design, Progress, solve, verify
from core.design import problem_of, solver_of
from core.patterns.sampling import sample_cut
from tests.benchmarks.harness import Row, seconds, timed

TITLE = "Nulls"


def line(count, nulls=(-30, 33, 50), beam=10, solver="default", **hardware):
    points = [{"theta_deg": theta} for theta in nulls]
    method = {"kind": "null", "beam": {"theta_deg": beam}, "points": points, "solver": solver}
    return Design.from_dict({"array": {"x": np.arange(count) / 2}, "hardware": hardware, "method": method})


def solver_time(design, repeats=20):
    """Of the solver alone, and the verifier's result for its weights."""
    problem = problem_of(design)
    took, proposal = timed(lambda: solver_of(design).run(problem, Progress()), repeats)
    return took, verify(design, proposal.weights)


def _frame(design, theta):
    moved = design.changed({("method", "points", 0, "theta_deg"): theta})
    result = solve(moved)
    sample_cut(problem_of(moved).antenna, result.weights, 0, exact_deg=[theta])
    assert result.met


def run():
    for name, nulls in (("One null", (33,)), ("Three nulls", (-30, 33, 50))):
        (ours, result), (sdr, relaxed) = solver_time(line(32, nulls)), solver_time(line(32, nulls, solver="sdr"), 3)
        measured = f"{seconds(ours)}, {sdr / ours:.0f} times faster than SDR"
        yield Row(f"{name} on 32 elements", measured, "100", result.met and sdr > 100 * ours)
        reached = [abs(each.metrics[key]) for each in (result, relaxed) for key in ("beam_loss_db", "null_db")]
        yield Row("Beam loss and null depth", "{:.4f} dB and {:.0f} dB; SDR {:.4f} dB and {:.0f} dB".format(*reached))
    times = {count: solver_time(line(count))[0] for count in (20, 200, 2000, 20_000)}
    for count in (200, 2000, 20_000):
        ratio = times[count] / times[count // 10]
        measured = f"{seconds(times[count])}, {ratio:.1f} times as long"
        yield Row(f"{count:,} elements against {count // 10:,}", measured, "10", ratio <= 10)
    for count in (64, 1024):
        design, angles = line(count), np.linspace(-60, -5, 40).tolist()
        frame = np.median([timed(lambda design=design, theta=theta: _frame(design, theta))[0] for theta in angles])
        what = f"One move of a dragged null at {count:,} elements: validate, solve, judge, sample the cut"
        yield Row(what, seconds(frame), "15 ms", frame < 0.015)
