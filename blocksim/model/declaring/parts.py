"""What the unit, the masonry and the whole wall are made of."""

from typing import Literal

from blocksim.model.case import Case
from blocksim.model.geometry.outline import is_shaped
from blocksim.model.materials import Material, find_material
from blocksim.model.tables.wall import BedJoint, HeadJoint, Span

Scope = Literal["unit", "masonry", "wall"]
"""The bare block; the block with its joints; and that with the layers too."""


def materials_in(case: Case, scope: Scope) -> list[tuple[str, Material]]:
    """The name and the material of each solid part, the skeleton first. Names may repeat.

    A layer or a joint that gives a conductivity is named by its key.
    """
    names: list[str | None] = [case.block.material, *(each.material for each in case.inserts)]
    if case.layout and case.layout.fill.strip().casefold() != "air":
        names.append(case.layout.fill)
    wall, known = case.wall, dict(case.materials)
    if wall and scope != "unit":
        known = wall.materials(known)
        for key, joint in wall.joints().items():
            names += [span.filling for span in solved_spans(case, key, joint)]
    if wall and scope == "wall":
        layers = wall.layers("inside") | wall.layers("outside")
        names += [
            each.filling(key, case.materials) for key, each in layers.items() if each.thickness
        ]
    found = {name: find_material(name, known) for name in set(names) if name is not None}
    return [found[name] for name in names if name is not None]


def is_wet(case: Case, scope: Scope) -> bool:
    """Whether any material within the scope holds water."""
    return any(material.is_wet for _, material in materials_in(case, scope))


def solved_spans(case: Case, key: str, joint: HeadJoint | BedJoint) -> list[Span]:
    """Those of a joint's spans that take up room in the wall."""
    spans = joint.spans(key, case.block.thickness, case.materials)
    if isinstance(joint, BedJoint):
        return [span for span in spans if joint.thickness or (span.is_mortar and joint.intrusion)]
    # A head joint of no width still fills the pockets of an outline.
    return spans if joint.width or is_shaped(case.block) else []
