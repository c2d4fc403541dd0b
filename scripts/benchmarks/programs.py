"""Runs either program in a process of its own, and measures it."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from pathlib import Path

import environment

from .output import Curve
from .problems import PROBLEMS

STAGES = ["solve", "estimate", "mark", "refine"]

command = cache(environment.command)


@dataclass
class Step:
    """One iteration."""

    dofs: int
    energy_squared: float
    seconds: float


@dataclass
class Outcome:
    seconds: float
    megabytes: float
    steps: list[Step]
    # The seconds of each of our stages.
    stages: dict[str, float]

    @property
    def dofs(self) -> int:
        return self.steps[-1].dofs

    def errors(self, problem: str) -> list[float]:
        return [PROBLEMS[problem].true_error(step.energy_squared) for step in self.steps]

    def curve(self, problem: str) -> Curve:
        """The time outside the iterations is put before the first, so that the curve ends at the whole time."""
        outside = self.seconds - sum(step.seconds for step in self.steps)
        times = (outside + seconds for seconds in accumulate(step.seconds for step in self.steps))
        return list(zip(times, self.errors(problem), strict=True))


Case = Callable[[], Outcome]


def measure(arguments: Sequence[str | Path]) -> tuple[float, float, str]:
    """A process's seconds, its peak memory in MB, and its output."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(arguments, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if status != 0:
            sys.exit(f"{' '.join(map(str, arguments))} failed:\n{errors.read()}")
        return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output.read()


def ours(experiment: str, *changes: str, threads: int) -> Outcome:
    """The whole `run` command, from the start of its process until the run is archived."""
    with tempfile.TemporaryDirectory() as archive:
        file = environment.ROOT / "experiments" / f"{experiment}.yaml"
        options = [f"--threads={threads}", f"--archive={archive}", *(f"--set={change}" for change in changes)]
        seconds, megabytes, _ = measure([command(), "run", file, *options])
        texts = (next(Path(archive).glob(f"*/*/{name}.csv")).read_text() for name in ("iterations", "timings"))
        iterations, timings = (list(csv.DictReader(text.splitlines())) for text in texts)
    steps = [
        Step(int(results["dofs"]), float(results["energy"]) ** 2, sum(float(times[stage]) for stage in STAGES))
        for results, times in zip(iterations, timings, strict=True)
    ]
    stages = {stage: sum(float(times[stage]) for times in timings) for stage in STAGES}
    return Outcome(seconds, megabytes, steps, stages)


def ngsolve(problem: str, target: float, **options: object) -> Outcome:
    """NGSolve's loop to a true error, without its start-up. The options are those of ngsolve_peer.py."""
    peer = environment.ROOT / "scripts" / "ngsolve_peer.py"
    flags = [f"--{name}={value}" for name, value in options.items()]
    _, megabytes, output = measure([sys.executable, peer, problem, str(target), *flags])
    steps = [Step(**step) for step in json.loads(output)]
    return Outcome(sum(step.seconds for step in steps), megabytes, steps, {})


def fastest(cases: Sequence[Case], repeats: int) -> list[Outcome]:
    """Runs the cases in turn, several times over, so that a slow spell of the machine hits them alike."""
    rounds = [[case() for case in cases] for _ in range(repeats)]
    return [min(outcomes, key=lambda outcome: outcome.seconds) for outcomes in zip(*rounds, strict=True)]
