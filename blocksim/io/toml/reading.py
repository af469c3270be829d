"""Read TOML from a file, from text, or from a value on the command line."""

import re
import tomllib
from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from blocksim.errors import InputError
from blocksim.io.files.decoding import decode
from blocksim.io.files.paths import FilePath
from blocksim.io.files.text import read_bytes
from blocksim.io.toml.syntax_errors import STRING_OR_COMMENT, explain_syntax_error

# What text picks up on its way through a web page or a word processor.
_LOOKALIKES = {
    **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\f", " "),
    **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", ""),
    **dict.fromkeys("\u2212\u2013", "-"),
}
_LOOKALIKE = f"[{''.join(_LOOKALIKES)}]"
_TEMPERATURE = re.compile(r"\.temperature(\.(from|to))?$", re.IGNORECASE)


def read_toml(
    path: FilePath, warnings: list[str] | None = None, check: Callable[[str], None] | None = None
) -> dict[str, Any]:
    """The tables of a TOML file in any usual encoding. Raises InputError with file and line.

    Where a code page had to be guessed for a key or a value, `warnings` gets a sentence on it.
    `check` is given the text before it is parsed, and may raise InputError. A temperature such as
    1.200 gets a warning too, or is an error if there is no list of `warnings`.
    """
    return decode_toml(read_bytes(path), str(path), warnings, check)


def decode_toml(
    content: bytes, name: str, warnings: list[str] | None, check: Callable[[str], None] | None
) -> dict[str, Any]:
    """As `read_toml`, for the bytes of a file of that name."""
    guesses: list[str] = []
    text = decode(content, name, warnings=guesses)
    try:
        if check:
            check(text)
        tables = parse_toml(text)
        for message in grouped_temperatures(text):
            if warnings is None:
                raise InputError(message)
            warnings.append(f"{message}.")
    except InputError as error:
        raise error.within(name) from None
    if guesses and warnings is not None and not repr(tables).isascii():
        warnings += guesses
    return tables


def grouped_temperatures(text: str) -> Iterator[str]:
    """A sentence on each temperature in valid TOML whose point may mark the thousands.

    Only a number that ends in 0 is doubted, since a saved case may hold 1.234 but never 1.200.
    """
    if not re.search(r"(?<![\d.])[12]\.\d\d0(?!\d)", text):
        return
    from blocksim.model.keys.values import check_ungrouped  # Too slow an import for --help.

    pending: list[tuple[str, Any]] = list(parse_toml(text, parse_float=str).items())
    for key, value in pending:
        if isinstance(value, dict):
            pending += [(f"{key}.{name}", inner) for name, inner in value.items()]
        elif isinstance(value, list):
            pending += [(key, item) for item in value] if _TEMPERATURE.search(key) else []
        elif isinstance(value, str) and value.endswith("0") and _TEMPERATURE.search(key):
            try:
                check_ungrouped(value)
            except ValueError as error:
                yield f"{key}: {error}"


def parse_toml(text: str, parse_float: Callable[[str], Any] = float) -> dict[str, Any]:
    """The tables of TOML text. Raises InputError that shows the line and names the likely cause."""
    if re.search(_LOOKALIKE, text):
        text = re.sub(
            f"(?s){STRING_OR_COMMENT}|{_LOOKALIKE}",
            lambda found: _LOOKALIKES.get(found[0], found[0]),
            text,
        )
    try:
        return tomllib.loads(text, parse_float=parse_float)
    except tomllib.TOMLDecodeError as error:
        raise InputError(explain_syntax_error(str(error), text)) from None
    except RecursionError:
        raise InputError("has lists or tables nested hundreds deep; check its brackets") from None
    except ValueError:
        raise InputError("has a number with thousands of digits; shorten it") from None


def parse_value(text: str) -> Any:
    """A value typed on a command line: TOML where it is that, and otherwise the text itself."""
    text = text.strip()
    try:
        value = parse_toml(f"value = [{text}\n]")["value"]
    except InputError:
        value = []
    if len(value) == 1 and (text[0] in "[{\"'" or re.fullmatch(r"[\w.+-]+", text)):
        return text if isinstance(value[0], date) else value[0]
    if text.startswith(("[", "{")):
        raise InputError(f"'{text}' is no list or table; write one as [10, 20] or {{name = \"a\"}}")
    return text
