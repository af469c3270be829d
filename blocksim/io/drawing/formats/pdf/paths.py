"""The path that a content stream is building, in the coordinates of the page as shown."""

from blocksim.io.drawing.lines.curves import Pen
from blocksim.io.drawing.lines.linework import Affine, Points
from blocksim.limits import FARTHEST

BUILDERS = {b"m": 2, b"l": 2, b"c": 6, b"v": 4, b"y": 4, b"re": 4, b"h": 0}
"""The operators that build a path, and how many numbers each takes."""


class Path:
    def __init__(self) -> None:
        self.pens: list[Pen] = []
        self._is_closed = False

    def add(self, operator: bytes, values: list[float], move: Affine) -> None:
        if len(values) != BUILDERS[operator]:
            raise ValueError("wrong number of operands")
        if operator == b"h":
            self.close()
            return
        if operator == b"re":
            x, y, width, height = values
            values = [x, y, x + width, y, x + width, y + height, x, y + height]
        x_axis, y_axis, origin = move
        points = [
            x_axis * values[i] + y_axis * values[i + 1] + origin for i in range(0, len(values), 2)
        ]
        if not all(abs(point) < FARTHEST for point in points):
            raise ValueError("no finite length")
        if operator in (b"m", b"re"):
            self.pens.append(Pen(points[0]))
            self._is_closed = False
            if operator == b"re":
                self.pens[-1].vertices += points[1:]
                self.close()
            return
        if self._is_closed:
            self.pens.append(Pen(self.pens[-1].vertices[0]))
            self._is_closed = False
        pen = self.pens[-1]
        start = pen.vertices[-1]
        if operator == b"l" or all(point in (start, points[-1]) for point in points):
            pen.line(points[-1])
        elif operator == b"v":
            pen.bezier(start, *points)
        elif operator == b"y":
            pen.bezier(*points, points[-1])
        else:
            pen.bezier(*points)

    def close(self) -> None:
        if not self.pens:
            return
        vertices = self.pens[-1].vertices
        if len(vertices) > 2 and abs(vertices[-1] - vertices[0]) < 1e-9:
            vertices.pop()
        if len(vertices) > 2:
            self.pens[-1].close()
        self._is_closed = True

    def runs(self) -> list[tuple[Points, float]]:
        """The points and chord error of each part that has a length."""
        return [
            (pen.points, pen.chord_error)
            for pen in self.pens
            if any(vertex != pen.vertices[0] for vertex in pen.vertices)
        ]
