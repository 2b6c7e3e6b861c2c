"""Speed and memory of the default model. `make benchmark` runs this.

--peer "COMMAND" times DARTS-flash in the same run. The last line that the command prints must be JSON such
as {"methane": 0.4, "natural_gas": 1.7}: its seconds for the two curves below.
"""

import argparse
import json
import resource
import shlex
import subprocess
import sys
import timeit
import tracemalloc

import numpy as np

import hydratelib as hl

NATURAL_GAS = {"CH4": 0.87, "C2H6": 0.06, "C3H8": 0.03, "i-C4H10": 0.005, "CO2": 0.02, "N2": 0.015}
CONDENSATE = (
    "CH4=0.7103;C2H6=0.1073;C3H8=0.0465;iC4=0.0146;nC4=0.0185;iC5=0.0082;nC5=0.0049;nC6=0.0107;C7+=0.0311;"
    "CO2=0.0322;N2=0.0157"
)
CURVES = {
    "methane": ("CH4", 2.7e6, 50e6),
    "natural_gas": (NATURAL_GAS, 1e6, 30e6),
    "condensate": (CONDENSATE, 1e6, 30e6),
}
TARGETS = {"methane": 130, "natural_gas": 150}  # times as fast as the peer


def seconds(name: str, points: int, repeat: int, known: str = "p") -> float:
    """The best of several runs. The structure is not given, and each run has points of its own."""
    gas, low, high = CURVES[name]
    grids = [np.linspace(low + run, high + run, points) for run in range(repeat)]
    if known == "T":
        grids = [hl.equilibrium(gas, p=p).T for p in grids]
    return min(timeit.repeat(lambda: hl.equilibrium(gas, **{known: grids.pop()}), number=1, repeat=repeat))


def dose() -> float:
    """Of methanol, for the natural gas at 4 °C and 200 pressures."""
    p = np.linspace(3e6, 30e6, 200)
    return min(timeit.repeat(lambda: hl.inhibitor_dose(NATURAL_GAS, "methanol", T=277.15, p=p), number=1, repeat=20))


def sites() -> str:
    """A basin of random sites against a boundary of as many points, and how its memory grows."""
    basin = np.random.default_rng(0).uniform([300, 272, 0.02], [4000, 282, 0.1], (100_000, 3))

    def solve(count: int) -> int:
        depth, T, gradient = basin[:count].T
        hl.sediment_zone("CH4", water_depth=depth, T=T, gradient=gradient)
        return tracemalloc.get_traced_memory()[1]

    time = min(timeit.repeat(lambda: solve(100_000), number=1, repeat=3))
    ratio = time / seconds("methane", 100_000, 3)
    tracemalloc.start()
    small, large = solve(10_000) / 1e6, solve(100_000) / 1e6
    tracemalloc.stop()
    memory = f"{large:.0f} MB, {large / small:.1f} times that of 10,000 (limit 12)"
    return f"100,000 sites: {time:.2f} s, {ratio:.1f} times as many points of methane's boundary (limit 5); {memory}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer")
    peer = parser.parse_args().peer
    theirs = {}
    if peer:
        output = subprocess.run(shlex.split(peer), capture_output=True, text=True, check=True).stdout
        theirs = json.loads(output.splitlines()[-1])
    # In turns, over some seconds: a busy spell of a shared machine can outlast all the runs of one curve.
    rounds = [[[seconds(name, 200, 10, known) for known in "pT"] for name in TARGETS] for _ in range(20)]
    for (name, target), (ours, inverse) in zip(TARGETS.items(), np.min(rounds, axis=0), strict=True):
        line = f"{name}, 200 points: {1e3 * ours:.1f} ms"
        if theirs:
            line += f"; peer {1e3 * theirs[name]:.0f} ms, {theirs[name] / ours:.0f} times as long (target {target})"
        print(f"{line}; p(T) {1e3 * inverse:.1f} ms, {inverse / ours:.1f} times T(p) (limit 2)")
    lean = seconds("natural_gas", 200, 50)
    for name, time, limit in (("condensate", seconds("condensate", 200, 20), 12), ("dose", dose(), 8)):
        print(f"{name}, 200 points: {1e3 * time:.0f} ms, {time / lean:.1f} times the natural gas (limit {limit})")
    print(f"methane, one point: {1e3 * seconds('methane', 1, 50):.1f} ms")
    small, large = seconds("natural_gas", 10_000, 3), seconds("natural_gas", 100_000, 3)
    print(f"natural gas: 10,000 points {small:.2f} s; 100,000 {large:.2f} s; ratio {large / small:.1f} (limit 12)")
    print(sites())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"peak memory: {peak:.0f} MB (limit 1000)")
    first = [sys.executable, "-c", "import hydratelib; hydratelib.equilibrium('CH4', p=5e6)"]
    cold = min(timeit.repeat(lambda: subprocess.run(first, check=True), number=1, repeat=5))
    print(f"start of Python, import and a first point: {cold:.2f} s (limit 1.5)")


if __name__ == "__main__":
    main()
