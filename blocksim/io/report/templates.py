"""Fill the HTML templates of this package, with all text escaped."""

from collections.abc import Callable, Mapping
from importlib.resources import files
from typing import Any

import jinja2


def template(name: str, filters: Mapping[str, Callable[..., Any]] | None = None) -> jinja2.Template:
    """The template in the file of this name. A value that it lacks is an error."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(filters or {})
    return environment.from_string(files(__package__).joinpath(name).read_text(encoding="utf-8"))
