"""SVG files whose styles, clips or patterns are past a limit, with the words of the refusal."""

import math

from blocksim import limits
from samples.drawings.section import svg_file


def svg_long_style_sheet(folder):
    rule = ".a{fill:red}"
    return svg_file(
        folder, f"<style>{rule * (limits.MAX_STYLE_CHARACTERS // len(rule) + 1)}</style>"
    )


def svg_rules_for_every_element(folder):
    rules = "".join(f"[k='{number}']{{fill:red}}" for number in range(1000))
    return svg_file(
        folder, f"<style>{rules}</style>" + "<g/>" * (limits.MAX_SELECTOR_TESTS // 1000)
    )


def svg_backtracking_selector(folder):
    return svg_file(folder, f"<style>a {'g ' * 20}{{fill:red}}</style>{'<g>' * 60}{'</g>' * 60}")


def svg_shapes_under_a_long_clip(folder):
    count = 20_000
    angles = (math.tau * number / count for number in range(count))
    points = " ".join(f"{50 * math.cos(angle):.5f},{50 * math.sin(angle):.5f}" for angle in angles)
    lines = '<path d="M0 0H99"/>' * (limits.MAX_CLIPPED_VERTICES // count + 1)
    clip = f'<clipPath id="c"><polygon points="{points}"/></clipPath>'
    return svg_file(folder, f'{clip}<g clip-path="url(#c)">{lines}</g>')


def svg_comb_under_a_comb(folder):
    teeth = "M0 0" + "v100h.1V1h.1" * 400 + "V0z"
    clip = f'<clipPath id="c"><path d="{teeth}" transform="matrix(0 1 1 0 -9 9)"/></clipPath>'
    return svg_file(folder, f'{clip}<path d="{teeth}" clip-path="url(#c)"/>', paint="")


def svg_doubling_in_a_mask(folder):
    groups = "".join(f'<g id="g{n}">' + f'<use href="#g{n + 1}"/>' * 2 + "</g>" for n in range(25))
    mask = f'<defs>{groups}<g id="g25"/></defs><mask id="m"><use href="#g0"/></mask>'
    return svg_file(folder, f'{mask}<rect width="9" height="9" mask="url(#m)"/>')


def svg_masks_within_masks(folder):
    box = '<rect width="9" height="9" fill="#fff" mask="url(#m{})"/>'
    masks = "".join(f'<mask id="m{n}">{box.format(n + 1) * 2}</mask>' for n in range(200))
    return svg_file(folder, masks + box.format(0))


_TESTS = f"limit of {limits.MAX_SELECTOR_TESTS:,} tests"

OVERSIZED = {
    svg_long_style_sheet: f"limit of {limits.MAX_STYLE_CHARACTERS:,} characters",
    svg_rules_for_every_element: _TESTS,
    svg_backtracking_selector: _TESTS,
    svg_shapes_under_a_long_clip: f"limit of {limits.MAX_CLIPPED_VERTICES:,} vertices",
    svg_comb_under_a_comb: f"limit of {limits.MAX_DRAWING_CROSSINGS:,} crossings",
    svg_doubling_in_a_mask: f"limit of {limits.MAX_DRAWING_ENTITIES:,} entities",
    svg_masks_within_masks: f"limit of {limits.MAX_DRAWING_NESTING} deep",
}
