"""Collocation against the authors' times, against deterministic solves, and against Monte Carlo."""

import subprocess
from functools import partial

import environment

from .output import heading, row
from .programs import fastest, ours

# The seconds of the authors' MATLAB, on their machine.
CASES = {"A": ("collocation/collocation-a", 139), "B": ("collocation/collocation-b", 250)}
COEFFICIENT = "problem.diffusion=exp(0.4*{}*cos(3*x)*cos(2*y) + 0.2*{}*sin(4*x + y) + 0.1*x)"
# Two parameters have one point and a margin of four.
FIRST_POINTS = 5


def cases(repeats: int) -> None:
    heading("collocation, two threads", "dofs", "seconds", "MB", "speed-up over one", "their MATLAB ÷ ours")
    for name, (experiment, theirs) in CASES.items():
        # The first run ends where theirs does, and the second where their tolerance is truly met.
        for label, changes in [("their last iteration", []), ("6e-3", ["stop={tolerance: 6e-3}"])]:
            one, two = fastest([partial(ours, experiment, *changes, threads=threads) for threads in (1, 2)], repeats)
            figures = f"{two.seconds:.2f}", round(two.megabytes), f"{one.seconds / two.seconds:.2f}"
            row(f"case {name} to {label}", two.dofs, *figures, round(theirs / two.seconds))


def solves(levels: dict[str, int], repeats: int) -> None:
    heading("one solve, one thread", "dofs", "at a point, seconds", "deterministic", "ratio")
    for element, level in levels.items():
        case = partial(ours, "collocation/collocation-a", f"domain.level={level}", "stop.iterations=1", threads=1)
        random = ["random={parameters: 2}", f"method={{stochastic: collocation, element: {element}}}"]
        plain = ["random=null", f"method={{element: {element}}}"]
        both = [
            partial(case, *random, COEFFICIENT.format("y1", "y2")),
            partial(case, *plain, COEFFICIENT.format(1, 1)),
        ]
        collocated, deterministic = fastest(both, repeats)
        each, alone = collocated.stages["solve"] / FIRST_POINTS, deterministic.stages["solve"]
        row(element, deterministic.dofs, f"{each:.4f}", f"{alone:.4f}", f"{each / alone:.2f}")


def monte_carlo() -> None:
    print("\nFour digits of a mean, with eight lognormal parameters:\n", flush=True)
    example = ["cargo", "run", "--quiet", "--locked", "--release", "--example", "monte_carlo"]
    subprocess.run(example, cwd=environment.ROOT, check=True)


def compare(quick: bool, repeats: int) -> None:
    solves({"P1": 6} if quick else {"P1": 8, "P4": 6}, repeats)
    if not quick:
        cases(repeats)
        monte_carlo()
