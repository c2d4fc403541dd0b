"""The benchmark's problems, each with its exact squared energy."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Problem:
    title: str
    energy_squared: float
    # The true error to reach.
    target: float
    # NGSolve's, of which the faster counts.
    estimators: tuple[str, ...] = ("flux", "residual")

    def true_error(self, energy_squared: float) -> float:
        """The energy error of a Galerkin solution with this squared energy."""
        return math.sqrt(max(self.energy_squared - energy_squared, 0))

    def experiment(self) -> list[str]:
        """Our experiment's name, and the changes to it."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Diffusion(Problem):
    """-div(A grad u) = 1 with u = 0 on the boundary, and A = diag(1, along_y)."""

    domain: str
    along_y: float

    def experiment(self) -> list[str]:
        diffusion = 1 if self.along_y == 1 else [1, self.along_y]
        return ["example1-edges-1e-4", f"domain={self.domain}", f"problem.diffusion={diffusion}"]


@dataclass(frozen=True, kw_only=True)
class Cook(Problem):
    """Cook's membrane in plane stress, as the gallery has it."""

    corners = ((0, 0), (48, 44), (48, 60), (0, 44))
    size = 8
    poisson = 1 / 3
    traction = 1 / 16

    def experiment(self) -> list[str]:
        return ["gallery/cook", "snapshots=[]"]


def anisotropic_energy_squared() -> float:
    """A series over the odd modes in y."""
    frequencies = ((2 * n + 1) * math.pi / 2 for n in range(50_000))
    return math.fsum(0.08 * (1 - math.tanh(10 * k) / (10 * k)) / k**4 for k in frequencies)


PROBLEMS: dict[str, Problem] = {
    "example1": Diffusion(
        title="Example 1", domain="square", along_y=100, energy_squared=anisotropic_energy_squared(), target=1e-6
    ),
    # Adaptive runs of P6 and P8 to an estimate of 3e-9 agree on this energy to 3e-15.
    "l-shape": Diffusion(title="L-shape", domain="l-shape", along_y=1, energy_squared=0.21407580268653, target=1e-6),
    # From NGSolve, at two high degrees on graded meshes.
    "cook": Cook(title="Cook's membrane", energy_squared=24.04160619, target=1e-3, estimators=("flux", "gradient")),
}
