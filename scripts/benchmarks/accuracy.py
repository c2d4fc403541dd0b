"""The time to a given true error, with each program's best degree and marking."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

from .output import Chart, heading, row
from .problems import PROBLEMS
from .programs import Outcome, fastest, ngsolve, ours

# After one run of every method, this many of each program's are timed in earnest.
FINALISTS = 3


@dataclass
class Choices:
    our_degrees: Sequence[int]
    peer_degrees: Sequence[int]
    thetas: Sequence[float]


ALL = Choices(our_degrees=range(3, 9), peer_degrees=range(3, 10), thetas=[0.5, 0.7, 0.8, 0.9, 0.95])
FEW = Choices(our_degrees=[6], peer_degrees=[6], thetas=[0.8])


@dataclass
class Method:
    program: str
    degree: int
    theta: float
    variant: str
    # Takes the number of `threads`.
    run: Callable[..., Outcome]


def our_method(problem: str, degree: int, theta: float, mark: str) -> Method:
    """Like NGSolve's loop, ours ends with the first iteration that reaches the target. A trial finds that one."""
    facts = PROBLEMS[problem]
    run = partial(ours, *facts.experiment(), f"method={{element: P{degree}, theta: {theta}, mark: {mark}}}")
    errors = run(f"stop.tolerance={facts.target / 3}", threads=2).errors(problem)
    last = next((number for number, error in enumerate(errors, 1) if error <= facts.target), None)
    if last is None:
        raise SystemExit(
            f"P{degree} ends on {facts.title} with the true error {errors[-1]:.1e}, far above its estimate"
        )
    return Method("ours", degree, theta, mark, partial(run, f"stop={{iterations: {last}}}"))


def peer_method(problem: str, degree: int, theta: float, estimator: str) -> Method:
    run = partial(ngsolve, problem, PROBLEMS[problem].target, degree=degree, theta=theta, estimator=estimator)
    return Method("NGSolve", degree, theta, estimator, run)


def finalists(methods: list[Method]) -> list[Method]:
    if len(methods) <= FINALISTS:
        return methods
    return sorted(methods, key=lambda method: method.run(threads=1).seconds)[:FINALISTS]


def compare(choices: Choices, repeats: int) -> dict[str, Chart]:
    columns = "degree", "θ", "variant", "iterations", "dofs", "true error", "seconds", "MB", "time ÷ ours"
    heading("to a true error", "threads", *columns)
    charts: dict[str, Chart] = {}
    for problem, facts in PROBLEMS.items():
        own = product(choices.our_degrees, choices.thetas, ["edges", "elements"])
        peers = product(choices.peer_degrees, choices.thetas, facts.estimators)
        methods = finalists([our_method(problem, *choice) for choice in own])
        methods += finalists([peer_method(problem, *choice) for choice in peers])
        for threads in (1, 2):
            outcomes = fastest([partial(method.run, threads=threads) for method in methods], repeats)
            ranking = sorted(zip(methods, outcomes, strict=True), key=lambda pair: pair[1].seconds)
            best = [next(pair for pair in ranking if pair[0].program == program) for program in ("ours", "NGSolve")]
            for method, outcome in best:
                row(
                    *(
                        f"{facts.title} to {facts.target:.0e}: {method.program}",
                        threads,
                        method.degree,
                        method.theta,
                        method.variant,
                    ),
                    *(len(outcome.steps), outcome.dofs, f"{outcome.errors(problem)[-1]:.1e}"),
                    *(
                        f"{outcome.seconds:.3f}",
                        round(outcome.megabytes),
                        f"{outcome.seconds / best[0][1].seconds:.1f}",
                    ),
                )
            if threads == 1:
                charts[f"{facts.title}, one thread"] = {
                    f"{method.program}, degree {method.degree}": outcome.curve(problem) for method, outcome in best
                }
    return charts
