"""Errors and likely slips in [wall] that show only beside the block and its materials."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from blocksim.errors import InputError
from blocksim.limits import RELATIVE_NOISE
from blocksim.model.keys.values import METRES_PER_UNIT
from blocksim.model.materials import Material, find_material
from blocksim.model.tables.wall import BED_JOINT, HEAD_JOINT, BedJoint, Joint, Wall, solid_or_air

_MOST_TIMES_THE_BLOCK = 100
_LEAST_SHARE = 25 * RELATIVE_NOISE
"""The smallest size that the mesh resolves, as a share of the whole wall's."""
_THINNEST_LAYER, _LOWEST_BLOCK, _THICKEST_LAYER = 0.0005, 0.03, 1.5
"""The usual range of sizes, m."""


def check_wall(
    wall: Wall, materials: Mapping[str, Material], block: tuple[float, float], units: str
) -> None:
    """Raise InputError for an unknown material, or a part that does not fit the block."""
    names = {f"{key}.material": part.material for key, part, _ in wall.parts()}
    names |= {f"{key}.fill": joint.fill for key, joint in wall.joints().items()}
    for key, name in names.items():
        if name is not None and solid_or_air(name, materials) is not None:
            try:
                find_material(name, materials)
            except InputError as error:
                raise error.within(key) from None
    sizes = _sizes(wall)
    least = _LEAST_SHARE * (max(block) + sum(size for _, size in sizes))
    too_large = [entry for entry in sizes if entry[1] > _MOST_TIMES_THE_BLOCK * max(block)]
    too_small = [entry for entry in sizes + _depths(wall) if 0 < entry[1] < least]
    for key, size in too_large + too_small:
        raise InputError(
            f"{key}: {size:g} {units} is out of scale with a block of {block[0]:g} × "
            f"{block[1]:g} {units}; give it in {units} too"
        )
    for key, joint in wall.joints().items():
        _check_strips(f"{key}.strips", joint, block[1], least, units)
    if wall.bed_joint:
        _check_depths(wall.bed_joint, least, units)
        _check_intrusion(wall.bed_joint, materials)


def _sizes(wall: Wall) -> list[tuple[str, float]]:
    sizes = [(key, size) for key, _, size in wall.parts()]
    if wall.bed_joint:
        sizes.append((f"{BED_JOINT}.block_height", wall.bed_joint.block_height))
    return sizes


def _depths(wall: Wall) -> list[tuple[str, float]]:
    bed = wall.bed_joint
    return [(f"{BED_JOINT}.intrusion", bed.intrusion), (f"{BED_JOINT}.lid", bed.lid)] if bed else []


def _check_strips(key: str, joint: Joint, thickness: float, least: float, units: str) -> None:
    if not joint.strips:
        return
    strips = joint.strips_within(thickness)
    shown = [f"[{low:.10g}, {high:.10g}]" for low, high in joint.strips]
    for index, ((low, high), given) in enumerate(zip(strips, joint.strips, strict=True)):
        strip = f"{key}[{index}]: {shown[index]}"
        if given[0] > given[1]:
            raise InputError(
                f"{strip} runs backwards; a strip is [from, to] with the lower y first, and not "
                "[start, width]"
            )
        if given[0] == given[1]:
            raise InputError(f"{strip} has no width; a strip is [from, to], so widen or remove it")
        if low < 0 or high > thickness:
            raise InputError(
                f"{strip} leaves the block; keep it between y = 0 at the block's inside face and "
                f"its thickness of {thickness:.10g} {units}"
            )
        if high - low < least:
            raise InputError(
                f"{strip} is out of scale with a block {thickness:g} {units} thick; give it in "
                f"{units} too, and at least {least:.2g} wide"
            )
        if 0 < low < least or 0 < thickness - high < least:
            raise InputError(
                f"{strip} leaves a gap at a face that is too thin to solve; end it on the face, at "
                f"0 or {thickness:.10g} {units}"
            )
    for first, second in pairwise(sorted(range(len(strips)), key=strips.__getitem__)):
        gap = strips[second][0] - strips[first][1]
        both = f"{key}: {shown[first]} and {shown[second]}"
        if gap < 0:
            raise InputError(f"{both} overlap; make them one strip, or move them apart")
        if 0 < gap < least:
            raise InputError(
                f"{both} leave a gap that is too thin to solve; let them touch, or leave at least "
                f"{least:.2g} {units}"
            )


def _check_depths(bed: BedJoint, least: float, units: str) -> None:
    height = f"the block_height of {bed.block_height:.10g} {units}"
    for key, depth in (("intrusion", bed.intrusion), ("lid", bed.lid)):
        given = f"{BED_JOINT}.{key}: {depth:.10g} {units}"
        if depth > bed.block_height:
            raise InputError(f"{given} is more than {height}; make it smaller")
        if 0 < bed.block_height - depth < least:
            raise InputError(
                f"{given} leaves too little of {height} to solve; make it equal to that, or at "
                f"least {least:.2g} {units} smaller"
            )
    if bed.intrusion + bed.lid > bed.block_height * (1 + RELATIVE_NOISE):
        raise InputError(
            f"{BED_JOINT}: intrusion and lid add up to {bed.intrusion + bed.lid:g} {units}, more "
            f"than {height}; make one smaller"
        )


def _check_intrusion(bed: BedJoint, materials: Mapping[str, Material]) -> None:
    if bed.intrusion and bed.cover == "webs":
        raise InputError(
            f'{BED_JOINT}.intrusion: with cover = "webs" no mortar lies over the cavities; remove '
            'intrusion, or write cover = "full"'
        )
    if bed.intrusion and (bed.filling(BED_JOINT, materials) is None or bed.strips == ()):
        cure = "give it a strip" if bed.strips == () else "name its mortar as the material"
        raise InputError(
            f"{BED_JOINT}.intrusion: the joint has no mortar that could sink in; remove intrusion, "
            f"or {cure}"
        )


def wall_warnings(
    wall: Wall, materials: Mapping[str, Material], thickness: float, units: str
) -> Iterator[str]:
    """A warning for each likely slip in a valid wall, of blocks of that `thickness`."""
    unit = METRES_PER_UNIT[units]
    for key, size in _sizes(wall) + _depths(wall):
        least = _LOWEST_BLOCK if key.endswith("block_height") else _THINNEST_LAYER
        if size and not least <= size * unit <= _THICKEST_LAYER:
            yield f"{key} is {size:g} {units}, an unlikely size; is it in {units} too?"
    for key, joint in wall.joints().items():
        if joint.strips is None and "fill" in joint.model_fields_set:
            yield f"{key}.fill has no effect without strips; add the ranges of y that carry mortar."
        if joint.strips and max(high for _, high in joint.strips) <= thickness / 100:
            yield f"{key}.strips all lie within 1 % of the inside face; are they in {units} too?"
        if joint.strips and not any(s.filling for s in joint.spans(key, thickness, materials)):
            yield f"{key}.strips have no effect in a joint of air; name the mortar as its material."
    if wall.bed_joint and wall.bed_joint.lid and wall.bed_joint.intrusion:
        yield (
            f"{BED_JOINT}.lid closes the block's cavities, so the intrusion is only into open head "
            "joints."
        )
    yield from _open_air_warnings(wall, materials, thickness)


def _open_air_warnings(
    wall: Wall, materials: Mapping[str, Material], thickness: float
) -> Iterator[str]:
    """Warn of air that no solid parts from the room or the weather."""
    head, bed = wall.head_joint, wall.bed_joint
    gaping = {HEAD_JOINT: head and head.width, BED_JOINT: bed and bed.thickness}
    open_to: dict[str, list[str]] = {key: [] for key in gaping}
    for side, end in (("inside", 0), ("outside", -1)):
        layers = [(key, layer) for key, layer in wall.layers(side).items() if layer.thickness]
        if layers and layers[-1][1].filling(layers[-1][0], materials) is None:
            yield (
                f"{layers[-1][0]} is air with no layer beyond it, but is solved as if a thin skin "
                "closed it; add the board or leaf that does, or leave a ventilated layer out."
            )
        for key, joint in wall.joints().items():
            at_face = joint.spans(key, thickness, materials)[end]
            if gaping[key] and not layers and at_face.filling is None:
                open_to[key].append(side)
    for key, sides in open_to.items():
        if sides:
            yield (
                f"{key} is open to the {' and the '.join(sides)} air, but is solved as if a thin "
                "skin closed it; is the plaster missing?"
            )
