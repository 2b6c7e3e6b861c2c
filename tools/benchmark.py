"""Speed and memory of the default model, and the time that the papers' notebooks take. `make benchmark` runs this.

--only calls, release or notebooks runs one of the three parts.
--release COMMIT names the version whose 200-point curves are timed in turns with today's.
--peer "COMMAND" times DARTS-flash in the same run. The last line that the command prints must be JSON such
as {"methane": 0.4, "natural_gas": 1.7}: its seconds for the two curves below.
"""

import argparse
import json
import os
import resource
import shlex
import subprocess
import sys
import timeit
import tracemalloc
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, process_time

import numpy as np

import hydratelib as hl

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "4de6b43"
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


def seconds(name: str, points: int, repeat: int, known: str = "p", timer: Callable = perf_counter) -> float:
    """The best of several runs. The structure is not given, and each run has points of its own."""
    gas, low, high = CURVES[name]
    grids = [np.linspace(low + run, high + run, points) for run in range(repeat)]
    if known == "T":
        grids = [hl.equilibrium(gas, p=p).T for p in grids]
    return min(timeit.repeat(lambda: hl.equilibrium(gas, **{known: grids.pop()}), timer=timer, number=1, repeat=repeat))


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


def serve() -> None:
    """Say which hydratelib this is, and then give the CPU time of each curve that is named on standard input."""
    print(Path(hl.__file__).resolve().parent.parent, flush=True)
    for name in sys.stdin:
        print(seconds(name.strip(), 200, 10, timer=process_time), flush=True)


def against_release(commit: str) -> None:
    """Each version runs in a process of its own, and they take turns, so that a busy spell slows both."""

    def ask(server: subprocess.Popen, name: str) -> float:
        print(name, file=server.stdin, flush=True)
        return float(server.stdout.readline())

    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(f"error: {commit} is not in this checkout's history. Name another --release.")
    with TemporaryDirectory() as scratch, ExitStack() as stack:
        subprocess.run(["tar", "-x", "-C", scratch], input=archive.stdout, check=True)
        servers = []
        for folder in (ROOT, Path(scratch).resolve()):
            command, env = [sys.executable, __file__, "--serve"], os.environ | {"PYTHONPATH": str(folder)}
            server = subprocess.Popen(command, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            servers.append(stack.enter_context(server))
            if server.stdout.readline().strip() != str(folder):
                sys.exit(f"error: the hydratelib in {folder} could not be imported.")
        rounds = [[[ask(server, name) for server in servers] for name in TARGETS] for _ in range(20)]
    for name, (now, then) in zip(TARGETS, np.min(rounds, axis=0), strict=True):
        times = f"{1e3 * now:.2f} ms; at {commit} {1e3 * then:.2f} ms"
        print(f"{name}, 200 points, CPU time: {times}; ratio {now / then:.2f} (limit 1, target 0.67)")


def write_synthetic_points(path: Path) -> None:
    """30 made-up H2 + THF equilibria: GV-SSAFT with an arbitrary A and B, at three concentrations, with noise."""
    from hydratelib.papers.ghorbanzadeh.model import LatticeDistortion, mass_fraction

    p, x = np.tile(np.geomspace(2e6, 60e6, 10), 3), np.repeat([1 / 18, 0.035, 0.024], 10)
    model = LatticeDistortion("GV-SSAFT", A=-300, B=-500)
    T = hl.equilibrium("H2", p=p, aqueous={"THF": mass_fraction(x)}, model=model).T
    T = T + np.random.default_rng(0).normal(0, 0.1, T.size)
    np.savetxt(path, np.c_[T, p / 1e6, 100 * x], "%.3f", ",", header="T (K),p (MPa),THF (mol %)", comments="")


def notebooks() -> None:
    """One run of each, in a new kernel whose start is counted. As in JupyterLab, 00-04 save nothing."""
    import papermill  # noqa: F401  (now, so that the first notebook's time is without it)

    from hydratelib.compendium.runner import NOTEBOOKS, execute, own_kernel, reproduce, select

    with own_kernel() as kernel:
        for path in select(["00", "01", "02", "03", "04"], NOTEBOOKS):
            start = perf_counter()
            execute(path, kernel, {}, NOTEBOOKS)
            print(f"Run all of {path.stem}: {perf_counter() - start:.1f} s (target 10)", flush=True)
    with TemporaryDirectory() as scratch:
        write_synthetic_points(data := Path(scratch, "synthetic.csv"))
        start = perf_counter()
        reproduce(Path(scratch, "out"), ["04"], {"data": data})
        print(f"04 and its audit on 30 synthetic points: {perf_counter() - start:.1f} s (target 40)")


def calls(peer: str | None) -> None:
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peer")
    parser.add_argument("--release", default=RELEASE)
    parser.add_argument("--only", choices=["calls", "release", "notebooks"])
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.serve:
        serve()
        return
    if options.only in (None, "calls"):
        calls(options.peer)
    if options.only in (None, "notebooks"):
        notebooks()
    if options.only in (None, "release"):
        against_release(options.release)


if __name__ == "__main__":
    main()
