"""Messages as the page shows them: in its own words, with the keys that they are about."""

import math
import re
from collections.abc import Iterable
from typing import Any

from blocksim.errors import InputError
from blocksim.model.case import Case

_TABLE = "|".join([*Case.model_fields, "limits", "shape"])
_STEP = r"""(?:\.[\w-]+|\.'[^']*'|\[\d+\])"""
_OWN_KEY = re.compile(rf"^(?:{_TABLE}){_STEP}*(?=: )")
"""A message starts with its key, and may name others."""
_KEY = re.compile(rf"{_OWN_KEY.pattern}|(?<![\w.'-])(?:{_TABLE}){_STEP}+")
_SHAPE = re.compile(r"\b(cavities|inserts)\[(\d+)\]")
_FOR_THE_COMMAND = re.compile(
    r" under \[block\]| \(or (?:pass )?--[^)]*\)| with `blocksim check --plot`"
    r"|\s*'blocksim check' with --plot shows the coordinates"
)
_WORDS = {
    "the block's true overall width as drawing_width": "the block's overall width",
    "true width as drawing_width": "overall width",
    "drawing_width =": "the overall width to",
    "drawing_width": "the overall width",
    "drawing_units": "the units",
    "gap_tolerance =": "the widest gap to",
    "gap_tolerance": "the widest gap",
    "set rotate = 0": "keep it as it is",
    "rotate =": "the turn to",
    'radiation = "radiosity" under [air]': "Radiation to view factors, in the tab Air",
    'block.ends = "periodic"': "the Ends to periodic",
    "web_share_x": "least solid along the wall",
    "web_share_y": "least solid through the wall",
    **{
        key: key.replace("_", " ")
        for key in (
            *("void_fraction", "hole_fraction", "thinnest_web", "thinnest_shell", "gross_density"),
            *("moisture_coefficient", "specific_heat", "cross_web"),
        )
    },
}
"""What the page calls some keys."""
_WORD = re.compile(rf"(?<![\w.'])(?:{'|'.join(map(re.escape, _WORDS))})(?!\w|\.\w)")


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
            "keys": [_steps(key) for key in _KEY.findall(message)],
        }
        for message in messages
    ]


def _steps(key: str) -> list[str]:
    return [step.strip("'") for step in re.findall(r"'[^']*'|[\w-]+", key)]


def for_page(message: str) -> str:
    """The page has no options and no tables, and it counts shapes from 1."""
    text = _SHAPE.sub(
        lambda shape: f"{'cavity' if shape[1] == 'cavities' else 'insert'} {int(shape[2]) + 1}",
        _FOR_THE_COMMAND.sub("", message),
    )
    return _WORD.sub(lambda key: _WORDS[key[0]], text)
