"""Pictures of a section, drawn by programs that share nothing with the tracer."""

import io

import numpy as np
import resvg_py
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from PIL import Image, ImageDraw
from scipy import ndimage
from shapely import affinity

from blocksim.model.geometry.outline import outline_of


def solid_of(case):
    """The outline less the cavities, in mm."""
    millimetres = 1000 * case.unit
    shell = affinity.scale(outline_of(case.block).shell, millimetres, millimetres, origin=(0, 0))
    air = shapely.transform(case.drawn_section(96).cavities, lambda points: 1000 * points)
    solid = shell.difference(shapely.union_all(air))
    return max(shapely.get_parts(solid), key=lambda part: part.area)


def placed(solid, scale=5.0, skew=0.0, margin=12.0):
    """The solid in pixels, y down, turned anticlockwise by `skew` degrees; the picture's size."""
    solid = affinity.scale(affinity.rotate(solid, skew), scale, -scale, origin=(0, 0))
    x0, y0, x1, y1 = solid.bounds
    # The fractions keep edges off the pixels' own.
    left, top = (scale * margin + 0.3, scale * margin + 0.65) if margin else (0, 0)
    size = round(x1 - x0 + 2 * left), round(y1 - y0 + 2 * top)
    return affinity.translate(solid, left - x0, top - y0), size


def _rings(solid):
    return [np.array(ring.coords) for ring in shapely.get_rings(shapely.orient_polygons(solid))]


def by_agg(solid, size, body="#c87850", air="#201814", behind="#201814", line=0.0, hatch=None):
    figure = Figure((size[0] / 72, size[1] / 72), dpi=72, facecolor=behind)
    canvas = FigureCanvasAgg(figure)
    ax = figure.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(size[1], 0))
    ax.axis("off")
    paths = [Path(ring, closed=True) for ring in _rings(solid)]
    if air != behind:
        ax.add_artist(PathPatch(Path.make_compound_path(*paths[1:]), color=air, lw=3, snap=False))
    whole = Path.make_compound_path(*paths)
    ax.add_artist(PathPatch(whole, fc=body, ec="black", lw=line, hatch=hatch, snap=False))
    canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())[..., :3])


def by_pillow(solid, size, body="#c87850", air="#201814", behind="#201814", line=0):
    """Without antialiasing. Pillow's fills take in their edge, so it fills a finer picture."""
    fine = 7
    masks = []
    for rings in (_rings(solid)[:1], _rings(solid)[1:]):
        mask = Image.new("1", (fine * size[0], fine * size[1]))
        for ring in rings:
            ImageDraw.Draw(mask).polygon((fine * ring).ravel().tolist(), 1)
        masks.append(mask.resize(size, Image.Resampling.NEAREST))
    image = Image.new("RGB", size, behind)
    image.paste(body, mask=masks[0])
    image.paste(air, mask=masks[1])
    for ring in _rings(solid) if line else []:
        ImageDraw.Draw(image).line(ring.ravel().tolist(), "black", line, joint="curve")
    return image


def by_resvg(solid, size, body="#c87850", air="#201814", behind="#201814", line=0.0, more=""):
    paths = ["M" + " ".join(f"{x:.3f},{y:.3f}" for x, y in ring) + "z" for ring in _rings(solid)]
    beneath = 3 * (body != behind != air)  # Or the background would show through the edges.
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}" height="{size[1]}">'
        f'<rect width="100%" height="100%" fill="{behind}"/>'
        f'<path d="{"".join(paths[1:])}" fill="{air}" stroke="{air}" stroke-width="{beneath}"/>'
        f'<path d="{"".join(paths)}" fill="{body}" stroke="black" stroke-width="{line}"/>'
        f"{more}</svg>"
    )
    content = bytes(resvg_py.svg_to_bytes(svg_string=svg, skip_system_fonts=True))
    return Image.open(io.BytesIO(content)).convert("RGB")


def worn(image, seed=0, blur=1.0, noise=6.0, fall=0.3, specks=0, quality=75):
    """As a camera sees it: light that falls off by a share, dust, blur, grain and JPEG."""
    rng = np.random.default_rng(seed)
    image = image.copy()
    for x, y in rng.random((specks, 2)) * image.size:
        ImageDraw.Draw(image).circle((x, y), rng.uniform(0.5, 2), str(rng.choice(["#222", "#ddd"])))
    pixels = ndimage.gaussian_filter(np.asarray(image, np.float32), (blur, blur, 0))
    y, x = np.ogrid[0 : 1 : image.height * 1j, 0 : 1 : image.width * 1j]
    distances = (x - rng.random()) ** 2 + (y - rng.random()) ** 2
    pixels *= (1 - fall * distances / distances.max())[..., None]
    pixels += noise * rng.standard_normal(pixels.shape[:2], np.float32)[..., None]
    stream = io.BytesIO()
    Image.fromarray(pixels.clip(0, 255).astype(np.uint8)).save(stream, "JPEG", quality=quality)
    return Image.open(stream)
