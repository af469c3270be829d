"""Drawings that leave a question open, with layouts A and B in them."""

import ezdxf
from PIL import Image, ImageDraw

SLOTS_A = [(10, 30, 240, 90)]
SLOTS_B = [(10, y, 240, y + 20) for y in (15, 50, 85)]


def two_blocks(folder, name="variants.dxf", layer="0"):
    """B from x = 0 and A from x = 300, over a caption at y = −25."""
    document = ezdxf.new(units=4)
    space = document.modelspace()
    for left, slots in ((0, SLOTS_B), (300, SLOTS_A)):
        for x0, y0, x1, y1 in [(0, 0, 250, 120), *slots]:
            corners = [(left + x, y) for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]
            space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    space.add_text("Variants", height=10).set_placement((0, -25))
    document.saveas(folder / name)
    return folder / name


def scan_of_slots(folder):
    """B at four pixels to the millimetre, 60 pixels from each side, and with no stated scale."""
    picture = Image.new("RGB", (1120, 600), "#201814")
    for colour, boxes in (("#c87850", [(0, 0, 250, 120)]), ("#201814", SLOTS_B)):
        for x0, y0, x1, y1 in boxes:
            box = 60 + 4 * x0, 60 + 4 * y0, 59 + 4 * x1, 59 + 4 * y1
            ImageDraw.Draw(picture).rectangle(box, colour)
    picture.save(folder / "scan.png")
    return folder / "scan.png"
