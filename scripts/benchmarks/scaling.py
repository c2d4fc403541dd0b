"""tifiss-repro against itself: over threads, sizes and coefficients."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from .output import heading, row
from .programs import STAGES, Outcome, fastest, ours

example1 = partial(ours, "example1-edges-1e-4")
example4 = partial(ours, "example4-iv", "reference=null", "method.solver=cg", "snapshots=[]")


def stages_and_threads(repeats: int) -> None:
    heading("two threads", "dofs", "seconds", *STAGES, "MB", "speed-up over one")
    cases = {"Example 1 to 1e-4": example1, "Example 2": partial(ours, "example2"), "Example 4 (iv)": example4}
    for name, case in cases.items():
        one, two = fastest([partial(case, threads=threads) for threads in (1, 2)], repeats)
        stages = (f"{two.stages[stage]:.2f}" for stage in STAGES)
        row(name, two.dofs, f"{two.seconds:.2f}", *stages, round(two.megabytes), f"{one.seconds / two.seconds:.2f}")


def growth(repeats: int) -> None:
    cases = [(name, partial(example1, f"method={{element: {name}}}"), 200_000) for name in ("P1", "P2", "P4")]
    tenfold([*cases, ("random", example4, 600_000)], repeats)


def tenfold(cases: Sequence[tuple[str, Callable[..., Outcome], int]], repeats: int) -> None:
    """Each case has a name, and the dofs of its smaller run."""
    heading("ten times the dofs", "from", "to", "time ×", "memory ×")
    for name, case, dofs in cases:
        sizes = [partial(case, f"stop={{dofs: {size}}}", threads=2) for size in (dofs, 10 * dofs)]
        small, large = fastest(sizes, repeats)
        # The dofs are not exactly tenfold, so the ratios are scaled as a power law.
        power = 1 / math.log10(large.dofs / small.dofs)
        ratios = large.seconds / small.seconds, large.megabytes / small.megabytes
        row(name, small.dofs, large.dofs, *(f"{ratio**power:.1f}" for ratio in ratios))


def expression(repeats: int) -> None:
    heading("coefficient of Example 1", "dofs", "seconds", "per dof ÷ constant")
    texts = ["[1, 100]", "[1 + 0.1*sin(x*y), 100 + x^2]"]
    outcomes = fastest([partial(example1, f"problem.diffusion={text}", threads=2) for text in texts], repeats)
    for text, outcome in zip(texts, outcomes, strict=True):
        ratio = outcome.seconds / outcome.dofs / (outcomes[0].seconds / outcomes[0].dofs)
        row(f"`{text}`", outcome.dofs, f"{outcome.seconds:.2f}", f"{ratio:.2f}")


def bound(repeats: int) -> None:
    """The two estimators refine differently, so the time is that for each unknown of all iterations."""
    heading("the guaranteed bound on the L-shape", "dofs", "seconds", "per unknown ÷ default estimator")
    for element in ("P1", "P2", "P4", "P8"):
        case = partial(example1, "domain=l-shape", "problem.diffusion=1", "stop={dofs: 1e5}", threads=2)
        methods = [f"method={{element: {element}{more}}}" for more in (", estimator: equilibrated", "")]
        outcomes = fastest([partial(case, method) for method in methods], repeats)
        bounded, default = (own.seconds / sum(step.dofs for step in own.steps) for own in outcomes)
        row(element, outcomes[0].dofs, f"{outcomes[0].seconds:.2f}", f"{bounded / default:.1f}")
