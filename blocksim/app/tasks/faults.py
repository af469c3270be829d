"""Messages as the page shows them: in its own words, with the keys that they are about."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

from blocksim.errors import InputError
from blocksim.model.case import Case
from blocksim.model.layouts import Layout

_TABLE = "|".join([*Case.model_fields, "limits", "shape"])
_STEP = r"""(?:\.[\w-]+|\.'[^']*'|\[\d+\])"""
_OWN_KEY = re.compile(rf"^(?:{_TABLE}){_STEP}*(?=: )")
"""A message starts with its key, and may name others."""
_KEY = re.compile(rf"{_OWN_KEY.pattern}|(?<![\w.'-])(?:{_TABLE}){_STEP}+")
_LAYOUT_KEY = re.compile(rf"^layout: (?=({'|'.join(Layout.model_fields)}) =)")
_ITEMS = {"cavities": "cavity", "inserts": "insert"}
_PLAIN_KEYS = (
    "void_fraction|hole_fraction|thinnest_web|thinnest_shell|gross_density|moisture_coefficient"
    "|specific_heat|cross_web|face_shell|block_height"
)

_WORDS: dict[str, str | Callable[[re.Match[str]], str]] = {
    r" under \[block\]| \(or (?:pass )?--[^)]*\)| with `blocksim check --plot`": "",
    r"\s*'blocksim check' with --plot shows the coordinates| as with rearrange = false,": "",
    _OWN_KEY.pattern: lambda key: _in_words(_steps(key[0])),
    r"\b(?:cavities|inserts)\[\d+\]": lambda key: _in_words(_steps(key[0])),
    r"(?:true overall|true) width as drawing_width": "overall width",
    r"(?<=[Ss]et )rotate = 0\b": "the turn to 0",
    r"with rotate =": "by",
    r"\brotate =": "the turn to",
    r"\bdrawing_width =": "the overall width to",
    r"\bdrawing_width\b": "the overall width",
    r"\bdrawing_units\b": "the units",
    r"\bgap_tolerance =": "the widest gap to",
    r"\bgap_tolerance\b": "the widest gap",
    r"""set layers = \{ "([^"]*)" = "MATERIAL" \}""": r"give '\1' a material under Layers",
    r"\b(?:ignore|keep)_layers\b": "the list Layers",
    r"set outline_at(?: = \[[^]]*\])?": "click the block",
    r'radiation = "radiosity"': "Radiation to view factors",
    r'\bmodel = "(\w+)"': r"the model \1",
    r" under \[air\]": ", in the tab Air",
    r'block\.ends = "periodic"': "the Ends to periodic",
    r"add \w+ = \.\.\.": "type it in",
    r"\bvoid_fraction (=|to) (0\.\d+)": lambda own: f"void {own[1]} {100 * float(own[2]):g} %",
    r"\bweb_share_x\b": "least solid along the wall",
    r"\bweb_share_y\b": "least solid through the wall",
    rf"(?<![\w.'])(?:{_PLAIN_KEYS})(?!\w|\.\w)": lambda key: key[0].replace("_", " "),
}
"""The page has no options and no tables, and counts from 1. These are applied in order."""


def fault_of(error: InputError) -> dict[str, Any]:
    """The lines of an error, and its places in the units of the input."""
    places = [place for place in getattr(error, "places", ()) if all(map(math.isfinite, place))]
    return {"lines": remarks(str(error).splitlines()), "places": places}


def remarks(messages: Iterable[str]) -> list[dict[str, Any]]:
    """Each message's `text`, the same without its key, and its `keys` as lists of steps."""
    return [
        {
            "text": for_page(message),
            "short": for_page(_OWN_KEY.sub("", message).removeprefix(": ")),
            "keys": [_steps(key) for key in _KEY.findall(_LAYOUT_KEY.sub(r"layout.\1: ", message))],
        }
        for message in messages
    ]


def for_page(message: str) -> str:
    """A message that was written for case files, in the words of the page."""
    for form, words in _WORDS.items():
        message = re.sub(form, words, message)
    return message


def _steps(key: str) -> list[str]:
    return [step.strip("'") for step in re.findall(r"'[^']*'|[\w-]+", key)]


def _in_words(steps: list[str]) -> str:
    """`wall.inside_layers[0].thickness` as "wall, inside layer 1, thickness"."""
    words = steps[:2] if steps[0] in ("materials", "probes") else []  # A user's name stays.
    for step in steps[len(words) :]:
        if not step.isdecimal():
            words.append(step.replace("_", " "))
        elif words[-1] != "emissivity" and not words[-1][-1].isdecimal():
            words[-1] = f"{_ITEMS.get(words[-1], words[-1].removesuffix('s'))} {int(step) + 1}"
    return ", ".join(words)
