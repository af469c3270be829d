"""Text that any console can show, and columns that line up in it."""

import codecs
import sys
import unicodedata
from collections.abc import Sequence

SPELL_OUT = "blocksim.spell_out"
"""An error handler for encoding: λ becomes lambda, ² becomes 2, and so on."""

_SPELLED = {
    "λ": "lambda",
    "°": "deg",
    "±": "+/-",
    "×": "x",
    "·": "*",
    "−": "-",
    "–": "-",
    "—": "-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "Δ": "d",
    "µ": "u",
    "ß": "ss",
}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _SPELLED.get(letter, plain or "?"), error.start + 1


codecs.register_error(SPELL_OUT, _spell_out)


def printable(text: str) -> str:
    """`text` as standard output can encode it, with no control character but the line break."""
    if not text.replace("\n", "").isprintable():
        text = "".join(
            " " if unicodedata.category(letter) == "Cc" and letter != "\n" else letter
            for letter in text
        )
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELL_OUT).decode(encoding)


def aligned(rows: Sequence[Sequence[str]], alignment: str = "<") -> list[str]:
    """Rows of cells as lines. `alignment` has < or > for each column; its last one carries on."""
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in rows]
    count = max(map(len, cells), default=0)
    widths = [max(_width(row[i]) for row in cells if i < len(row)) for i in range(count)]
    sides = alignment.ljust(count, alignment[-1])
    lines = []
    for row in cells:
        padded = [
            cell + " " * (width - _width(cell))
            if side == "<"
            else " " * (width - _width(cell)) + cell
            for cell, width, side in zip(row, widths, sides, strict=False)
        ]
        lines.append("  ".join(padded).rstrip())
    return lines


def with_and(words: Sequence[str]) -> str:
    """One or more words as in a sentence: "a", "a and b", "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def _width(text: str) -> int:
    """Columns on a terminal, where East Asian letters take two and combining accents none."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(letter) else 1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
    )
