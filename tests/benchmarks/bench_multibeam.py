"""The global solver and the combiner against SDP-ILS, and the global solver against size."""

import numpy as np

from core import Design, Progress, solve, verify
from core.design import problem_of, solver_of
from tests.benchmarks.harness import Row, seconds, timed

TITLE = "Multibeams"
# The paper's limits and scan directions; the mismatch limit is ours.
PROBLEMS = {
    "P5": ("rx_power", {"scan_gain_ratio": 0.9, "mismatch": 0.1}, -18.21),
    "P6": ("mismatch", {"rx_power_ratio": 0.725}, -12.27),
    "P7": ("scan_gain", {"rx_power_ratio": 0.725, "mismatch": 0.1}, 16.71),
    "P8": ("scan_power", {"rx_power_ratio": 0.725, "mismatch": 0.1}, 10.81),
}
COMBINED = {  # limits that the combiner reaches at both sizes
    "P1": ("rx_power", {"scan_gain_ratio": 0.8}, -18.21),
    "P2": ("rx_power", {"scan_power_ratio": 0.8}, -18.21),
    "P3": ("scan_gain", {"rx_power_ratio": 0.45}, 16.71),
    "P4": ("scan_power", {"rx_power_ratio": 0.45}, 10.81),
}


def line(count, problem, **more):
    objective, limits, scan_deg = problem
    method = {"kind": "multibeam", "comm_deg": 0, "scan_deg": scan_deg, "objective": objective, "limits": limits}
    return Design.from_dict({"array": {"x": np.arange(count) / 2}, "method": method | more})


def merit(result):
    """The objective, turned so that more is better; 0 where a limit fails."""
    objective = result.design.method.objective
    value = 1 / result.metrics["mismatch"] if objective == "mismatch" else result.metrics[f"{objective}_ratio"]
    return value * result.met


def _measured(count, problems, repeats, **more):
    """The solver's time for each problem, and its merit. What all solvers share, such as G, is built beforehand."""
    times, merits = [], []
    for each in problems.values():
        design = line(count, each, **more)
        problem, solver = problem_of(design), solver_of(design).run
        solve(design.changed({("method", "solver"): "ils"}))
        took, proposal = timed(lambda solver=solver, problem=problem: solver(problem, Progress()), repeats)
        times.append(took)
        merits.append(merit(verify(design, proposal.weights)))
    return np.array(times), np.array(merits)


def run():
    for count in (16, 64):
        ours, merits = _measured(count, PROBLEMS, 7)
        theirs, rival_merits = _measured(count, PROBLEMS, 2, solver="sdp")
        if count == 16:  # at 64 elements Clarabel is refused as too slow
            clarabel = _measured(count, PROBLEMS, 1, solver="sdp", convex_solver="CLARABEL")[0]
            what = "SDP-ILS on P5 to P8 at 16 elements"
            yield Row(what, f"{seconds(theirs.sum())} with SCS, {seconds(clarabel.sum())} with Clarabel")
            theirs = np.minimum(theirs, clarabel)
        for name, own, rival, gain in zip(PROBLEMS, ours, theirs, merits / rival_merits, strict=True):
            measured = f"{seconds(own)}, {rival / own:.1f} times faster; objective {gain - 1:+.2%}"
            held = rival >= 10 * own and gain >= 0.999
            yield Row(f"Global against SDP-ILS, {name} at {count} elements", measured, "10; −0.1%", bool(held))
        quick, kept = _measured(count, COMBINED, 20, solver="combine")
        ratio = theirs.sum() / quick.sum()
        measured = f"{seconds(quick.mean())} each, {ratio:.0f} times faster; {np.count_nonzero(kept)} of 4 met"
        yield Row(f"P1 to P4 against SDP-ILS on P5 to P8, at {count} elements", measured, "100", bool(ratio >= 100))
    for count in (256, 1024):
        runs = [timed(lambda each=each, count=count: solve(line(count, each)), 1) for each in PROBLEMS.values()]
        met = sum(result.met for _, result in runs)
        measured = f"{seconds(max(took for took, _ in runs))} at most; {met} of 4 met"
        yield Row(f"Global on P5 to P8 at {count:,} elements, with the verdict", measured, "4 met", met == 4)
