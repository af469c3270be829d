"""Style properties and their cascade. As in a browser, an invalid value counts as none."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import tinycss2

from blocksim.io.drawing.formats.svg.values import NUMBER, colour_of, split_length, split_url

MARKERS = ("marker-start", "marker-mid", "marker-end")
INHERITED = frozenset(
    (
        *("fill", "fill-opacity", "fill-rule", "clip-rule", "color", "visibility", "text-anchor"),
        *("stroke", "stroke-opacity", "stroke-width", "stroke-dasharray", "stroke-linecap"),
        *("stroke-linejoin", "stroke-miterlimit", "dominant-baseline", *MARKERS),
    )
)
ATTRIBUTES = INHERITED | {
    *("display", "opacity", "overflow", "clip-path", "mask", "mask-type", "filter", "font-size"),
    *("transform", "transform-origin", "transform-box", "vector-effect"),
    *("stop-color", "stop-opacity"),
}
"""The properties that an attribute may give."""
GEOMETRY = frozenset(("x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "d"))
DEFAULTING = ("inherit", "initial", "unset", "revert")

_PROPERTIES = (
    ATTRIBUTES | GEOMETRY | {"translate", "rotate", "scale", "mix-blend-mode", "mask-mode"}
)
_SHORTHANDS = {"marker": MARKERS, "mask-image": ("mask",), "font": ("font-size",)}
_KEYWORDS = {
    "fill-rule": ("nonzero", "evenodd"),
    "clip-rule": ("nonzero", "evenodd"),
    "visibility": ("visible", "hidden", "collapse"),
    "stroke-linecap": ("butt", "round", "square"),
}
_FONT_SIZE = re.compile(rf"(?<![\d.]){NUMBER}(?:px|pt|mm|cm|in|em|%)")
Style = Mapping[str, str]
"""The properties that do not have their initial value."""

_VARIABLE = re.compile(r"var\(\s*+(--[\w-]++)\s*+(?:,((?:[^()]|\([^()]*+\))*+))?\)", re.IGNORECASE)
_MOST_SUBSTITUTIONS, _LONGEST_VALUE = 8, 1000
"""Variables that go past these refer to each other without end."""


class Declarations(NamedTuple):
    normal: dict[str, str]
    important: dict[str, str]


def declarations_in(nodes: Iterable[Any]) -> Declarations:
    """The declarations among tinycss2's nodes."""
    found = Declarations({}, {})
    for node in nodes:
        if node.type != "declaration":
            continue
        name = node.name if node.name.startswith("--") else node.lower_name
        if name in _PROPERTIES or name in _SHORTHANDS or name.startswith("--"):
            text = tinycss2.serialize(node.value)
            if name == "font":
                text = "".join(_FONT_SIZE.findall(text)[:1])
            for key in _SHORTHANDS.get(name, (name,)):
                if value := checked(key, text):
                    found[node.important][key] = value
    return found


@lru_cache(maxsize=4096)
def inline_declarations(text: str) -> Declarations:
    """The declarations of a style attribute."""
    if ";" not in text or re.search(r"""["'\\{\[]|/\*|\([^()]*;""", text):
        return declarations_in(tinycss2.parse_blocks_contents(text, skip_comments=True))
    # Long styles tend to differ in one value only, so each is parsed and kept on its own.
    parts = [inline_declarations(part) for part in text.split(";")]
    return Declarations(
        {key: value for part in parts for key, value in part.normal.items()},
        {key: value for part in parts for key, value in part.important.items()},
    )


@lru_cache(maxsize=4096)
def checked(key: str, text: str) -> str:
    """The value, in lower case unless it holds a name, or "" if the property cannot have it."""
    text = text.strip()
    value = text.lower()
    if key == "d" or key.startswith("--") or "var(" in value:
        return text
    if value in DEFAULTING:
        return value
    if split_url(text)[0] is not None:
        return text
    try:
        if key in ("fill", "stroke", "color", "stop-color"):
            if value in ("context-fill", "context-stroke", "currentcolor"):
                return "inherit" if key == "color" else "currentcolor"
            if value != "none" or "color" in key:
                colour_of(value)
        elif key == "stroke-width":
            return value if split_length(value)[0] >= 0 else ""
        elif key.endswith(("opacity", "font-size", "miterlimit")):
            split_length(value)
    except ValueError:
        return value if key.endswith("opacity") and "calc(" in value else ""
    return value if value in _KEYWORDS.get(key, (value,)) else ""


def style_of(element: Element, rules: Sequence[Declarations], parent: Style) -> Style:
    declared = {
        key: value
        for key, text in element.items()
        if key in ATTRIBUTES and (value := checked(key, text))
    }
    if inline := element.get("style"):
        rules = [*rules, inline_declarations(inline)]
    for rule in rules:
        declared |= rule.normal
    for rule in rules:
        declared |= rule.important
    style = {key: value for key, value in parent.items() if _is_inherited(key)} | declared
    for key, value in declared.items():
        if "var(" in value:
            value = style[key] = checked(key, _substituted(value, style)) or "unset"
        if value in DEFAULTING:
            inherits = value == "inherit" or (value != "initial" and _is_inherited(key))
            # A font size is inherited as a length, by the ruler.
            if inherits and key in parent and key != "font-size":
                style[key] = parent[key]
            else:
                del style[key]
    return style


def _is_inherited(key: str) -> bool:
    return key in INHERITED or key.startswith("--")


def _substituted(value: str, style: Style) -> str:
    for _ in range(_MOST_SUBSTITUTIONS):
        if len(value) > _LONGEST_VALUE:
            break
        value = _VARIABLE.sub(lambda found: style.get(found[1], found[2] or ""), value)
        if "var(" not in value:
            return value
    return ""
