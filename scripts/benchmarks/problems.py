"""The benchmark's problems: -div(A grad u) = 1 with u = 0 on the boundary, and A = diag(1, along_y)."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    title: str
    domain: str
    along_y: float
    energy_squared: float

    def true_error(self, energy_squared: float) -> float:
        """The energy error of a Galerkin solution with this squared energy."""
        return math.sqrt(max(self.energy_squared - energy_squared, 0))


def anisotropic_energy_squared() -> float:
    """A series over the odd modes in y."""
    frequencies = ((2 * n + 1) * math.pi / 2 for n in range(50_000))
    return math.fsum(0.08 * (1 - math.tanh(10 * k) / (10 * k)) / k**4 for k in frequencies)


PROBLEMS = {
    "example1": Problem("Example 1", "square", 100, anisotropic_energy_squared()),
    # Adaptive runs of P6 and P8 to an estimate of 3e-9 agree on this energy to 3e-15.
    "l-shape": Problem("L-shape", "l-shape", 1, 0.21407580268653),
}
