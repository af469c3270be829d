"""How long a drawing's unit is: by the keys, the file's units, its dimensions and its page."""

import math
from dataclasses import dataclass

from blocksim.io.drawing.lines.linework import Linework
from blocksim.io.drawing.lines.messages import fault_at, listed
from blocksim.io.drawing.placement.dimensions import StatedLength, stated_scale
from blocksim.model.keys.drawing import MM_PER_UNIT, DrawingOptions

# The block's longer side in mm.
POSSIBLE_MM = (1.0, 20_000.0)
_LIKELY_MM = (40.0, 1500.0)
SURELY_MM = (100.0, 1500.0)
"""Sizes that are a block's in millimetres, and hardly in any other unit."""
_USUAL_MM = (100.0, 605.0)
"""From a brick's 4 inches to a large block's 23⅝."""


def given_unit(linework: Linework, options: DrawingOptions) -> float | None:
    """Millimetres per drawing unit, by `drawing_units`."""
    units = options.drawing_units
    if units is None:
        return None
    if units == linework.page_unit != "pt":
        return linework.unit_mm  # It agrees with the page, whose viewBox may have any scale.
    return linework.pixel_mm if units == "px" else MM_PER_UNIT[units]


def within(size: float, limits: tuple[float, float]) -> bool:
    return limits[0] * (1 - 1e-6) <= size <= limits[1] * (1 + 1e-6)


def _ratio(scale: float) -> str:
    return f"1:{scale:g}" if scale >= 1 else f"{1 / scale:g}:1"


@dataclass
class ScaleEvidence:
    """Weighs what is known of the scale of an outline, whose size is given in drawing units."""

    width: float
    height: float
    lengths: list[StatedLength]
    linework: Linework
    options: DrawingOptions
    case_unit_mm: float

    def unit_mm(self) -> float:
        """Millimetres per drawing unit. A note says where that came from."""
        unit, origin = self._by_keys() or self._by_dimensions() or self._by_file()
        self.linework.notes.append(f"The block is {self._size(unit)}, by {origin}.")
        if against := [each for each in self.lengths if not self._confirms(each, unit)]:
            says = listed((f"'{each.text}' for {each.length * unit:.4g} mm" for each in against), 3)
            self.linework.warnings.append(
                f"Dimensions contradict the drawing, which was read as drawn: {says}. If it is "
                "not to scale, redraw it, or give its true width as drawing_width under [block]."
            )
        return unit

    def _by_keys(self) -> tuple[float, str] | None:
        options, linework, stated = self.options, self.linework, self.linework.unit_mm
        if options.drawing_width:
            return options.drawing_width * self.case_unit_mm / self.width, "drawing_width"
        if not (given := given_unit(linework, options)):
            return None
        if options.drawing_units == linework.page_unit and (meant := self._unit_of_the_page()):
            given = meant
        elif stated and not math.isclose(given, stated, rel_tol=1e-3):
            (linework.warnings if self._is(stated, _USUAL_MM) else linework.notes).append(
                f"drawing_units makes the block {self._size(given)}; "
                f"the file's own units would make it {self._size(stated)}."
            )
        return given, f"drawing_units ({options.drawing_units})"

    def _by_dimensions(self) -> tuple[float, str] | None:
        """The scale of the longest dimension, where the file's own is missing or contradicted."""
        linework, stated = self.linework, self.linework.unit_mm
        if not self.lengths:
            return None
        first = self.lengths[0]
        ratio = first.value / first.length
        options = [first.unit] if first.unit else [1.0, 10.0, 1000.0, 0.1, 0.01]
        shown = next((u for u in options if self._is(ratio * u, SURELY_MM)), first.unit)
        if not shown or not self._is(ratio * shown, _LIKELY_MM):
            return None
        unit, origin = ratio * shown, f"its dimension '{first.text}'"
        if linework.medium == "model":
            taken = stated if stated and self._is(stated, SURELY_MM) else 1.0
            if not first.unit and math.isclose(ratio, 1, rel_tol=first.slack):
                return None  # It repeats the geometry, and names no unit.
            if self._is(taken, SURELY_MM) and self._confirms(first, taken):
                return (taken, origin) if first.unit and taken != stated else None
            if stated and self._confirms(first, stated) and shown != 1:
                return None
            if first.unit and not stated and self._confirms(first, first.unit):
                return first.unit, origin
            is_agreed = all(self._confirms(each, unit) for each in self.lengths)
            if is_agreed and first.is_sure and abs(unit / taken - 1) > 0.1:
                raise fault_at(
                    f"the dimension '{first.text}' spans {first.length:.6g} drawing units, so the "
                    f"block is not drawn at full size. Set {self._width_key(unit)} under [block] "
                    f"to make it {self._size(unit)}, or set drawing_units to read it as drawn."
                )
            return None
        is_full_size = linework.medium == "svg" and linework.page_unit not in ("pt", "pc")
        if stated and self._is(stated, SURELY_MM) and self._confirms(first, stated):
            return stated, f"the page and {origin}"
        if stated and is_full_size and self._is(stated, _LIKELY_MM):
            if abs(unit / stated - 1) < 0.1:
                return None
            linework.warnings.append(
                f"The page makes the block {self._size(stated)}, but {origin} makes it "
                f"{self._size(unit)}, which was taken. To be sure, set {self._width_key(unit)}."
            )
        elif not first.is_sure or (shown != 1 and not first.unit):
            lack = "names no unit" if first.is_sure else "has no extension lines"
            linework.warnings.append(
                f"The dimension '{first.text}' {lack}, and was taken to make the block "
                f"{self._size(unit)}. If that is wrong, give its true width as drawing_width."
            )
        return unit, origin

    def _by_file(self) -> tuple[float, str]:
        linework, stated = self.linework, self.linework.unit_mm
        found = f"{self.width:.6g} × {self.height:.6g}"
        if meant := self._unit_of_the_page():
            raise fault_at(
                f"the page is in {linework.page_unit} but has no viewBox, so its shapes are in "
                f"pixels, which makes the block {self._size(linework.pixel_mm)}. Set "
                f'drawing_units under [block] (or pass --units) to "px" if that is right, or to '
                f'"{linework.page_unit}" for {self._size(meant)}.'
            )
        if linework.medium in ("pdf", "picture"):
            return self._on_paper(found)
        if stated and self._is(stated, _LIKELY_MM):
            self._warn_of_a_likelier_size(stated)
            name = next((n for n, mm in MM_PER_UNIT.items() if math.isclose(mm, stated)), "")
            units = f"the file's units ({name or f'{stated:.6g} mm'})"
            origin = units if linework.medium == "model" else f"the page, in {linework.page_unit}"
            return stated, origin

        if stated:
            finding = f"The file's units make the block {self._size(stated)}"
        elif linework.y_down:
            finding = (
                f"The drawing has no scale: it is in pixels only, and the block measures {found}"
            )
        else:
            finding = f"The drawing states no units, and the block measures {found}"
        if not linework.y_down and self._is(1, SURELY_MM):
            linework.warnings.append(
                f"{finding}; it was read as {found} mm. Otherwise {self._offer(1)}"
            )
            return 1.0, "a guess at its units (mm)"
        if stated and self._is(stated, POSSIBLE_MM):
            linework.warnings.append(f"{finding}. If that is wrong, {self._offer(stated)}")
            return stated, "the file's units"
        raise fault_at(f"{finding[0].lower()}{finding[1:]}. To give it a scale, {self._offer(0)}")

    def _on_paper(self, found: str) -> tuple[float, str]:
        """The scale of a PDF or a picture that has no dimensions, which is a guess at best."""
        linework, paper = self.linework, self.linework.unit_mm
        cure = (
            "give the block's true overall width as drawing_width under [block] (or pass --width)"
        )
        scale = stated_scale(linework.labels) or 1
        if paper and self._is(paper * scale, SURELY_MM):
            origin = f"its size on the page, at {_ratio(scale)}"
            linework.warnings.append(
                f"No dimension gives the scale. The block was read as {self._size(paper * scale)}, "
                f"by {origin}. To be sure, {cure}."
            )
            return paper * scale, origin
        size = f"{self._size(paper)} on the page" if paper else f"{found} pixels"
        raise fault_at(f"nothing gives the scale: the block measures {size}. To set it, {cure}.")

    def _warn_of_a_likelier_size(self, stated: float) -> None:
        """Warn where the file's units give a possible size, but there is a likelier one."""
        linework, size = self.linework, self._size(stated)
        scale = stated_scale(linework.labels)
        others = (1.0, 10.0, 25.4) if linework.medium == "model" else ()
        if linework.page_unit in ("pt", "pc"):
            linework.warnings.append(
                f"The page is sized in points, which makes the block {size}. If it is not drawn "
                "at full size, give its true width as drawing_width under [block]."
            )
        elif scale and self._is(stated * scale, _USUAL_MM) and not self.lengths:
            linework.warnings.append(
                f"The text says {_ratio(scale)}, but the block was read at full size, as {size}. "
                f"If it is drawn so, set {self._width_key(stated * scale)} under [block]."
            )
        elif not self._is(stated, _USUAL_MM) and any(self._is(u, _USUAL_MM) for u in others):
            linework.warnings.append(
                f"The file's units make the block {size}, which is unusual. If that is wrong, "
                + self._offer(stated)
            )
        elif self._is(stated, (0, _USUAL_MM[0] - 0.01)):
            linework.warnings.append(
                f"The block is only {size}. If it is drawn reduced, give its true width as "
                "drawing_width under [block]."
            )

    def _offer(self, taken: float) -> str:
        """The units that would give a likely size, each with that size."""
        linework = self.linework
        names = ("mm", "cm", "m", "in", *(("pt", "px") if linework.y_down else ("ft",)))
        units = {name: linework.pixel_mm if name == "px" else MM_PER_UNIT[name] for name in names}
        likely = [n for n in names if units[n] != taken and self._is(units[n], _LIKELY_MM)]
        choice = " or ".join(f'"{name}" for {self._size(units[name])}' for name in likely)
        return (
            f"set drawing_units under [block] (or pass --units){choice and ' to '}{choice}, "
            "or give the block's true width as drawing_width."
        )

    def _unit_of_the_page(self) -> float | None:
        """The page's unit in mm, where shapes that SVG takes as pixels seem to be typed in that."""
        linework = self.linework
        if not (linework.is_page_in_pixels and linework.page and linework.page_unit):
            return None
        unit = MM_PER_UNIT[linework.page_unit]
        share = max(self.width / linework.page[0], self.height / (linework.page[1] or math.inf))
        is_small = self._is(linework.pixel_mm, (0, SURELY_MM[0]))
        return unit if (0 if is_small else 0.8) < share * unit / linework.pixel_mm < 1.001 else None

    @staticmethod
    def _confirms(stated: StatedLength, unit: float) -> bool:
        """Whether the dimension fits the scale in its own unit, or else in any."""
        shown = stated.length * unit / stated.value
        units = [stated.unit] if stated.unit else [10.0 ** round(math.log10(shown)), 25.4]
        return any(abs(shown / each - 1) <= stated.slack for each in units)

    def _is(self, unit: float, limits: tuple[float, float]) -> bool:
        return within(max(self.width, self.height) * unit, limits)

    def _size(self, unit: float) -> str:
        scale, name = (unit / 1000, "m") if self._is(unit, (3000, math.inf)) else (unit, "mm")
        return f"{self.width * scale:.5g} × {self.height * scale:.5g} {name}"

    def _width_key(self, unit: float) -> str:
        return f"drawing_width = {self.width * unit / self.case_unit_mm:.5g}"
