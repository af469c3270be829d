"""One result beside its reference, and the verdict."""

from dataclasses import asdict, dataclass
from typing import Any

from blocksim.solver.solution import Solution

ROUNDING = 1e-9
"""The relative difference that still counts as exact."""

ACCURACY = 1e-3
"""The relative error that the estimate of λ_eq is allowed at the default tolerance."""


@dataclass(frozen=True)
class Check:
    """It passes if `result` is within `allowed` of `reference`, and there is no other `fault`."""

    name: str
    reference: float
    result: float
    allowed: float
    unit: str = ""
    relative: bool = False
    """Whether `allowed` and `difference` are shares of the reference."""
    bounds: tuple[float, float] | None = None
    fault: str = ""

    @property
    def difference(self) -> float:
        """Result less reference."""
        return (self.result - self.reference) / (self.reference if self.relative else 1)

    @property
    def passed(self) -> bool:
        """Whether the check passed."""
        return bool(abs(self.difference) <= self.allowed and not self.fault)

    def to_dict(self) -> dict[str, Any]:
        """The check as plain values."""
        return {**asdict(self), "difference": self.difference, "passed": self.passed}


def half_width(solution: Solution) -> float:
    """Half the distance between the bounds, over λ_eq."""
    lower, upper = solution.lambda_eq_bounds
    return (upper - lower) / (2 * solution.lambda_eq)


def overshoot(value: float, bounds: tuple[float, float]) -> float:
    """How far a value lies outside the bounds, as a share of it; 0 between them."""
    return max(bounds[0] - value, value - bounds[1], 0.0) / value


def unless_converged(solution: Solution) -> str:
    """The fault of a solve that fell short of its tolerance; else nothing."""
    reached = solution.converged and half_width(solution) <= solution.tolerance
    return "" if reached else "the solve did not reach its tolerance"


def check_lambda(
    name: str,
    reference: float,
    solution: Solution,
    allowed: float = ACCURACY,
    reference_error: float = ROUNDING,
) -> Check:
    """λ_eq must be near the reference, and its bounds must hold it and meet their tolerance."""
    bounds, fault = solution.lambda_eq_bounds, unless_converged(solution)
    if not overshoot(reference, bounds) <= reference_error:
        fault = "the bounds miss the reference"
    return Check(name, reference, solution.lambda_eq, allowed, "W/(m K)", True, bounds, fault)
