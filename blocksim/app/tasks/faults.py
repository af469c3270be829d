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
_FIELDS = {
    "drawing_width": "the overall width",
    "drawing_units": "the units",
    "gap_tolerance": "the widest gap",
}
"""What the page calls these keys."""


def fault_of(error: InputError) -> dict[str, Any]:
    """The lines of an error, and its places in the units of the input."""
    places = [place for place in getattr(error, "places", ()) if all(map(math.isfinite, place))]
    return {"lines": remarks(str(error).splitlines()), "places": places}


def remarks(messages: Iterable[str]) -> list[dict[str, Any]]:
    """Each message's `text`, the same without its key, and its `keys` as lists of steps."""
    return [
        {
            "text": _for_page(message),
            "short": _for_page(_OWN_KEY.sub("", message).removeprefix(": ")),
            "keys": [_steps(key) for key in _KEY.findall(message)],
        }
        for message in messages
    ]


def _steps(key: str) -> list[str]:
    return [step.strip("'") for step in re.findall(r"'[^']*'|[\w-]+", key)]


def _for_page(message: str) -> str:
    """The page has no options and no tables, and it counts shapes from 1."""
    text = _SHAPE.sub(
        lambda shape: f"{'cavity' if shape[1] == 'cavities' else 'insert'} {int(shape[2]) + 1}",
        _FOR_THE_COMMAND.sub("", message),
    )
    for key, words in _FIELDS.items():
        text = text.replace(f"{key} =", f"{words} to").replace(key, words)
    return text
