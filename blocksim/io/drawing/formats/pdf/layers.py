"""Optional content groups, which are the layers of a PDF file."""

from typing import Any

from blocksim.io.drawing.formats.pdf.document import entry, items
from blocksim.io.drawing.lines.layers import is_chosen, is_ignored, names_annotation
from blocksim.model.keys.drawing import DrawingOptions


class Layers:
    """Which layers a viewer shows on opening the file, and which the user has asked for."""

    def __init__(self, catalog: Any, options: DrawingOptions) -> None:
        view = entry(catalog, "/OCProperties", "/D")
        self._is_on_at_first = entry(view, "/BaseState") != "/OFF"
        self._on, self._off = (set(map(id, items(entry(view, key)))) for key in ("/ON", "/OFF"))
        self._options = options
        self._shown: dict[int, bool] = {}

    def name(self, content: Any, outer: str) -> str:
        """The layer of optional content that lies within the layer `outer`."""
        groups = items(entry(content, "/OCGs")) or [content]
        own = _name(groups[0])
        if self._is_named(own):
            return own
        is_kept = outer != "0" and (self._is_named(outer) or names_annotation(outer))
        return outer if is_kept or not own else own

    def shows(self, content: Any) -> bool:
        """Whether a group, a membership dictionary or a visibility expression is shown."""
        if id(content) not in self._shown:
            self._shown[id(content)] = self._shows(content)
        return self._shown[id(content)]

    def _shows(self, content: Any) -> bool:
        if isinstance(content, list):
            operator, *terms = items(content)
            states = [self.shows(term) for term in terms]
            return {"/And": all(states), "/Or": any(states), "/Not": not any(states)}[operator]
        if entry(content, "/VE"):
            return self.shows(entry(content, "/VE"))
        if entry(content, "/Type") == "/OCMD":
            states = [self.shows(group) for group in items(entry(content, "/OCGs")) if group]
            policies = {"/AllOn": all(states), "/AnyOff": not all(states)}
            policies["/AllOff"] = not any(states)
            return not states or policies.get(entry(content, "/P"), any(states))
        if content is None or is_chosen(_name(content), self._options):
            return True
        if id(content) in self._off or entry(content, "/Usage", "/View", "/ViewState") == "/OFF":
            return False
        return self._is_on_at_first or id(content) in self._on

    def _is_named(self, layer: str) -> bool:
        return bool(layer) and (is_chosen(layer, self._options) or is_ignored(layer, self._options))


def _name(group: Any) -> str:
    name = entry(group, "/Name") or ""
    raw = getattr(name, "original_bytes", b"")
    try:  # Many programs write UTF-8 without saying so.
        return raw.decode("utf-8-sig") or str(name)
    except UnicodeDecodeError:
        return name if isinstance(name, str) else raw.decode("latin-1")
