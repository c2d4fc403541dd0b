#!/usr/bin/env python3
"""Times tifiss-repro against NGSolve on Example 1, and against itself over sizes and threads."""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import environment
from ngsolve_peer import true_error

STAGES = ["solve", "estimate", "mark", "refine"]
EXAMPLE1 = ["example1-edges-1e-4"]
EXAMPLE4 = ["example4-iv", "reference=null", "method.solver=cg", "snapshots=[]"]

Rows = list[dict[str, str]]
Curve = list[tuple[float, float]]


@dataclass
class Outcome:
    """One whole `run` command."""

    seconds: float
    megabytes: float
    iterations: Rows
    timings: Rows

    @property
    def dofs(self) -> int:
        return int(self.iterations[-1]["dofs"])

    def curve(self) -> Curve:
        """The seconds so far and the true error at each iteration of Example 1."""
        times = accumulate(sum(float(row[stage]) for stage in STAGES) for row in self.timings)
        return list(zip(times, (true_error(float(row["energy"]) ** 2) for row in self.iterations), strict=True))


def measure(arguments: Sequence[str | Path]) -> tuple[float, float, str]:
    """A process's seconds, its peak memory in MB, and its output."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(arguments, stdout=output, stderr=errors).pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if status != 0:
            sys.exit(f"{' '.join(map(str, arguments))} failed:\n{errors.read()}")
        return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output.read()


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---|" + "--:|" * (len(cells) - 1))


class Benchmark:
    def __init__(self, repeats: int) -> None:
        self.command, self.repeats = environment.command(), repeats

    def once(self, case: list[str], threads: int) -> Outcome:
        """A case is an experiment's name, followed by what to set in it."""
        with tempfile.TemporaryDirectory() as archive:
            file = environment.ROOT / "experiments" / f"{case[0]}.yaml"
            options = [f"--threads={threads}", f"--archive={archive}", *(f"--set={change}" for change in case[1:])]
            seconds, megabytes, _ = measure([self.command, "run", file, *options])
            texts = (next(Path(archive).glob(f"*/*/{name}.csv")).read_text() for name in ("iterations", "timings"))
            return Outcome(seconds, megabytes, *(list(csv.DictReader(text.splitlines())) for text in texts))

    def fastest(self, *cases: tuple[list[str], int]) -> list[Outcome]:
        """Runs the cases in turn, several times over, so that a slow spell of the machine hits them alike."""
        rounds = [[self.once(*case) for case in cases] for _ in range(self.repeats)]
        return [min(outcomes, key=lambda outcome: outcome.seconds) for outcomes in zip(*rounds, strict=True)]

    def against_ngsolve(self, tolerances: list[str]) -> dict[str, Curve]:
        heading("Example 1", "dofs", "true error", "seconds", "MB", "cost ÷ ours", "memory ÷ ours")
        for tolerance in tolerances:
            (ours,) = self.fastest(([*EXAMPLE1, f"stop.tolerance={tolerance}"], 2))
            curves = {"tifiss-repro": ours.curve()}
            error = ours.curve()[-1][1]
            row(f"to {tolerance}: ours", ours.dofs, f"{error:.2e}", f"{ours.seconds:.2f}", round(ours.megabytes), 1, 1)
            for solver in ("multigrid", "cholesky"):
                peer = Path(__file__).with_name("ngsolve_peer.py")
                _, megabytes, output = measure([sys.executable, peer, str(error), solver, "2"])
                steps = json.loads(output)
                curves[f"NGSolve, {solver}"] = [(step["seconds"], step["error"]) for step in steps]
                dofs, its_error, seconds = steps[-1].values()
                ratios = seconds * its_error**2 / (ours.seconds * error**2), megabytes / ours.megabytes
                figures = f"{its_error:.2e}", f"{seconds:.1f}", round(megabytes), *(f"{ratio:.1f}" for ratio in ratios)
                row(f"NGSolve, {solver}", dofs, *figures)
        return curves

    def stages_and_threads(self) -> None:
        heading("two threads", "dofs", "seconds", *STAGES, "MB", "speed-up over one")
        for name, case in [("Example 1 to 1e-4", EXAMPLE1), ("Example 2", ["example2"]), ("Example 4 (iv)", EXAMPLE4)]:
            one, two = self.fastest((case, 1), (case, 2))
            stages = (f"{sum(float(times[stage]) for times in two.timings):.2f}" for stage in STAGES)
            row(name, two.dofs, f"{two.seconds:.2f}", *stages, round(two.megabytes), f"{one.seconds / two.seconds:.2f}")

    def growth(self) -> None:
        heading("ten times the dofs", "from", "to", "time ×", "memory ×")
        cases = [("P1", EXAMPLE1, 200_000), ("P2", ["example1-reference"], 200_000), ("random", EXAMPLE4, 600_000)]
        for name, case, dofs in cases:
            small, large = self.fastest(*(([*case, f"stop={{dofs: {size}}}"], 2) for size in (dofs, 10 * dofs)))
            # The dofs are not exactly tenfold, so the ratios are scaled as a power law.
            power = 1 / math.log10(large.dofs / small.dofs)
            ratios = large.seconds / small.seconds, large.megabytes / small.megabytes
            row(name, small.dofs, large.dofs, *(f"{ratio**power:.1f}" for ratio in ratios))

    def expression(self) -> None:
        heading("coefficient of Example 1", "dofs", "seconds", "per dof ÷ constant")
        texts = ["[1, 100]", "[1 + 0.1*sin(x*y), 100 + x^2]"]
        outcomes = self.fastest(*(([*EXAMPLE1, f"problem.diffusion={text}"], 2) for text in texts))
        for text, outcome in zip(texts, outcomes, strict=True):
            ratio = outcome.seconds / outcome.dofs / (outcomes[0].seconds / outcomes[0].dofs)
            row(f"`{text}`", outcome.dofs, f"{outcome.seconds:.2f}", f"{ratio:.2f}")


def draw(curves: dict[str, Curve], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5.5, 3.8), layout="constrained")
    axes = figure.subplots()
    for (label, curve), colour, marker in zip(curves.items(), ["#0072b2", "#d55e00", "#009e73"], "o^d", strict=True):
        axes.loglog(*zip(*curve, strict=True), label=label, color=colour, marker=marker, markersize=4)
    axes.set(xlabel="seconds", ylabel="true energy error", title="Example 1, P1, two threads")
    axes.grid(color="0.87")
    axes.legend()
    figure.savefig(path, dpi=150, metadata={"Software": None} if path.suffix == ".png" else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only compare with NGSolve, and only to 1e-3")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each of our cases, of which the fastest counts")
    parser.add_argument("--figure", type=Path, default=Path("benchmark.png"), help="where to draw error against time")
    arguments = parser.parse_args()
    environment.enter("benchmark")
    benchmark = Benchmark(max(arguments.repeats, 1))
    draw(benchmark.against_ngsolve(["1e-3"] if arguments.quick else ["2e-4", "1e-4"]), arguments.figure)
    if not arguments.quick:
        benchmark.stages_and_threads()
        benchmark.growth()
        benchmark.expression()
    print(f"\nerror against time: {arguments.figure}")


if __name__ == "__main__":
    main()
