"""Small cases for the tests of geometry and of the solver."""

import blocksim
from blocksim.solver.media.medium import Medium
from blocksim.solver.mesh.plan import plan_of

SLOT = [[10, 30], [240, 30], [240, 90], [10, 90]]
SLOT_LAMBDA = 0.478556
"""Of `block(cavities=[{"polygon": SLOT}])`, which is layout A, by NGSolve at order 5."""


def block(width=250, thickness=120, **keys):
    """A block of λ = 0.7 between the airs of layout A, with wool and steel to fill shapes with."""
    tables = {
        "block": {"width": width, "thickness": thickness, "material": "body"},
        "materials": {
            "body": {"conductivity": 0.7},
            "wool": {"conductivity": 0.04},
            "steel": {"conductivity": 50},
        },
        "inside": {"temperature": 20, "heat_transfer_coefficient": 5},
        "outside": {"temperature": 0, "heat_transfer_coefficient": 20},
    }
    return blocksim.Case.from_dict(tables | keys)


FIXED_FACES = {"inside": {"surface_resistance": 0}, "outside": {"surface_resistance": 0}}


def holds(result, value, slack=0.0):
    lower, upper = result.lambda_eq_bounds
    return result.converged and lower * (1 - slack) <= value <= upper * (1 + slack)


def agree(first, second):
    """Whether both converged, to bounds that overlap."""
    lowers, uppers = zip(first.lambda_eq_bounds, second.lambda_eq_bounds, strict=True)
    return first.converged and second.converged and max(lowers) <= min(uppers)


def plan_for(case):
    section = case.section()
    return plan_of(section, Medium(case, section).typical)
