"""P1 against P1, on Example 1 with two threads and Dörfler marking at 0.5."""

from collections.abc import Sequence
from functools import partial

from .output import Chart, heading, row
from .programs import fastest, ngsolve, ours

PROBLEM = "example1"


def compare(tolerances: Sequence[str], repeats: int) -> dict[str, Chart]:
    """The programs do not end at the same error, so the cost is seconds × error²."""
    heading("Example 1, P1", "dofs", "true error", "seconds", "MB", "cost ÷ ours", "memory ÷ ours")
    chart: Chart = {}
    for tolerance in tolerances:
        own = partial(ours, "example1-edges-1e-4", f"stop.tolerance={tolerance}", threads=2)
        error = own().errors(PROBLEM)[-1]
        peer = partial(ngsolve, PROBLEM, error, degree=1, theta=0.5, estimator="gradient", threads=2)
        cases = {"ours": own} | {f"NGSolve, {name}": partial(peer, solver=name) for name in ("multigrid", "cholesky")}
        outcomes = dict(zip(cases, fastest(list(cases.values()), repeats), strict=True))
        for name, outcome in outcomes.items():
            its_error = outcome.errors(PROBLEM)[-1]
            cost = outcome.seconds * its_error**2 / (outcomes["ours"].seconds * error**2)
            memory = outcome.megabytes / outcomes["ours"].megabytes
            figures = f"{its_error:.2e}", f"{outcome.seconds:.2f}", round(outcome.megabytes)
            row(f"to {tolerance}: {name}", outcome.dofs, *figures, f"{cost:.1f}", f"{memory:.1f}")
            chart[name] = outcome.curve(PROBLEM)
    return {"Example 1, P1, two threads": chart}
