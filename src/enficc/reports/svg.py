"""A small canvas for charts as inline SVG, which prints sharply and needs no script."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from markupsafe import Markup, escape

BLUE, PALE, RED, AMBER, GREEN, GREY = "#1f5f99", "#a9c6e2", "#b3261e", "#d98e04", "#2c7a4b", "#667085"
SHADE = "#fde9c8"
# For several lines in one chart.
PALETTE = (BLUE, AMBER, GREEN, "#7a4fa3", "#17a2b8", GREY, RED, "#8c564b")


def round_ticks(highest: float) -> list[float]:
    """About five round values from 0 up to at least the highest."""
    rough = max(highest, 1e-9) / 5
    step = next(size for size in 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 2.5, 5, 10]) if size >= rough)
    return [float(count * step) for count in range(max(int(np.ceil(highest / step)), 1) + 1)]


@dataclass
class Canvas:
    width: int
    height: int
    label: str
    _parts: list[str] = field(default_factory=list)

    def add(self, tag: str, text: object = "", **attributes: object) -> None:
        shown = {
            name.replace("_", "-"): f"{value:.2f}" if isinstance(value, float) else value
            for name, value in attributes.items()
        }
        self._parts.append(
            f"<{tag} "
            + " ".join(f'{name}="{escape(value)}"' for name, value in shown.items())
            + f">{escape(text)}</{tag}>"
        )

    def text(self, x: float, y: float, text: object, anchor: str = "middle", **style: object) -> None:
        self.add("text", text, x=x, y=y, text_anchor=anchor, **style)

    def line(self, x1: float, y1: float, x2: float, y2: float, stroke: str = "#e1e5ea", **style: object) -> None:
        self.add("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **style)

    def box(self, x: float, y: float, width: float, height: float, fill: str, **style: object) -> None:
        self.add("rect", x=x, y=y, width=max(width, 0), height=max(height, 0), fill=fill, **style)

    def path(self, tag: str, points: Iterable[tuple[float, float]], **style: object) -> None:
        self.add(tag, points=" ".join(f"{x:.1f},{y:.1f}" for x, y in points), **style)

    def stretched(self, path: str, **style: object) -> None:
        """A line whose places across are percentages of the width."""
        self._parts.append(f'<svg height="{self.height}" viewBox="0 0 100 {self.height}" preserveAspectRatio="none">')
        self.add("path", d=path, **{"class": "curve"}, **style)
        self._parts.append("</svg>")

    def legend(self, x: float, y: float, entries: dict[str, str]) -> None:
        for name, colour in entries.items():
            self.box(x, y - 9, 10, 10, colour)
            self.text(x + 14, y, name, "start")
            x += 30 + 6.2 * len(name)

    def value_axis(
        self, left: float, right: float, top: float, bottom: float, ticks: list[float], show: Callable[[float], str]
    ) -> Callable[[float], float]:
        """Draws the grid, and returns where a value falls."""

        def y_of(value: float) -> float:
            return float(bottom - (value - ticks[0]) / (ticks[-1] - ticks[0]) * (bottom - top))

        for tick in ticks:
            self.line(left, y_of(tick), right, y_of(tick))
            self.text(left - 6, y_of(tick) + 4, show(tick), "end")
        return y_of

    def content(self) -> Markup:
        return Markup("".join(self._parts))

    def markup(self) -> Markup:
        opening = f'<svg viewBox="0 0 {self.width} {self.height}" role="img" aria-label="{escape(self.label)}">'
        return Markup(opening) + self.content() + Markup("</svg>")
