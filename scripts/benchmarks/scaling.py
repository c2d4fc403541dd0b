"""tifiss-repro against itself: over threads, sizes and coefficients."""

import math
from functools import partial

from .output import heading, row
from .programs import STAGES, fastest, ours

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
    heading("ten times the dofs", "from", "to", "time ×", "memory ×")
    cases = [(name, partial(example1, f"method={{element: {name}}}"), 200_000) for name in ("P1", "P2", "P4")]
    for name, case, dofs in [*cases, ("random", example4, 600_000)]:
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
