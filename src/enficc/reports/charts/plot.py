"""What draws every chart, as inline SVG, which prints sharply and needs no script.

A plot takes any width. Places across are percentages, so its text keeps its size on a phone.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

import numpy as np
from markupsafe import Markup, escape
from numpy.typing import ArrayLike

from enficc.base.channels import DAY_S, to_datetime
from enficc.base.words import shown
from enficc.reports.formats import figure

Span = tuple[float, float]

BLUE, PALE, RED, AMBER, GREEN, GREY = "#1f5f99", "#a9c6e2", "#b3261e", "#d98e04", "#2c7a4b", "#667085"
SHADE, INK = "#fde9c8", "#101828"

# It fits a phone, and half a printed page.
_SQUARE_PX = 280
# A phone has room for these; a wider page shows the ticks between them too.
_TICKS_ON_A_PHONE = 4
_CAPTION_LENGTH = 42
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 1200, 12000)


def round_ticks(highest: float) -> list[float]:
    """About five round values from 0 up to at least the highest."""
    rough = max(highest, 1e-9) / 5
    step = next(size for size in 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 2.5, 5, 10]) if size >= rough)
    return [float(count * step) for count in range(max(int(np.ceil(highest / step)), 1) + 1)]


def ticks_between(low: float, high: float) -> list[float]:
    """Round values that enclose both."""
    if high - low < 1e-9 * max(abs(high), 1):
        low, high = low - max(abs(low) / 10, 0.5), high + max(abs(high) / 10, 0.5)
    step = round_ticks(high - low)[1]
    return [round(count * step, 9) for count in range(int(np.floor(low / step)), int(np.ceil(high / step)) + 1)]


def month_start_s(month: str | np.datetime64) -> int:
    return int(np.datetime64(str(month), "M").astype("datetime64[s]").astype(np.int64))


def month_span_s(month: str) -> tuple[int, int]:
    return month_start_s(month), month_start_s(np.datetime64(month, "M") + 1)


def time_ticks(start_s: float, end_s: float) -> dict[float, str]:
    """Days, months or years, whichever gives at most eight."""
    if end_s - start_s < 70 * DAY_S:
        days = range(int(np.ceil(start_s / DAY_S)), int(end_s // DAY_S) + 1)
        return {day * DAY_S: shown(to_datetime(day * DAY_S), "date") for day in days[:: len(days) // 6 + 1]}
    first, last = np.array([start_s, end_s], dtype=np.int64).astype("datetime64[s]").astype("datetime64[M]")
    months = [month for month in np.arange(first, last + 1) if month_start_s(month) >= start_s]
    step = next(step for step in _MONTH_STEPS if len(months) <= (8 if step < 12 else 11) * step)
    return {
        month_start_s(month): str(month)[:4] if step >= 12 else shown(str(month), "month")
        for month in months
        if month.astype(int) % step == 0
    }


class Plot:
    def __init__(self, label: str, across: Span, up: Span, height: int = 170) -> None:
        self._label, self._across, self._up, self._height = label, across, up, height
        self._parts: list[str] = []
        self._legend: dict[str, str] = {}
        self._titles = ["", ""]
        self._margin_px = 0
        self._is_square = False

    @classmethod
    def square(cls, label: str, reach: float) -> "Plot":
        """For a map: one scale both ways, from ``-reach`` to ``reach``."""
        plot = cls(label, (-reach, reach), (-reach, reach), _SQUARE_PX)
        plot._is_square = True
        return plot

    @classmethod
    def of_values(cls, label: str, across: Span, values: ArrayLike, unit: str, height: int = 170) -> "Plot":
        """With a value axis that holds the values, and its grid."""
        known = np.asarray(values, dtype=float)
        known = known[np.isfinite(known)]
        ticks = ticks_between(known.min(), known.max()) if len(known) else [0.0, 1.0]
        plot = cls(label, across, (ticks[0], ticks[-1]), height)
        plot.value_axis({tick: figure(tick) for tick in ticks}, unit)
        return plot

    def _add(self, tag: str, text: object = "", **attributes: object) -> None:
        self._parts.append(f"<{tag} {_as_attributes(attributes)}>{escape(text)}</{tag}>")

    def _path(self, stretches: Iterable[Iterable[Sequence[float]]], ending: str, **style: object) -> None:
        """A path takes no percentages, so it goes in a drawing that is stretched to the width."""
        path = "".join(
            "M" + " ".join(f"{self._share(x):.2f},{self._y(y):.1f}" for x, y in stretch) + ending
            for stretch in stretches
        )
        self._parts.append(f'<svg height="{self._height}" viewBox="0 0 100 {self._height}" preserveAspectRatio="none">')
        self._add("path", d=path, **style)
        self._parts.append("</svg>")

    def _share(self, x: float) -> float:
        return float(np.clip(100 * (x - self._across[0]) / (self._across[1] - self._across[0] or 1), 0, 100))

    def _x(self, x: float) -> str:
        return f"{self._share(x):.2f}%"

    def _y(self, y: float) -> float:
        return float(self._height * np.clip((self._up[1] - y) / (self._up[1] - self._up[0]), 0, 1))

    def value_axis(self, ticks: Mapping[float, str], title: str = "", *, grid: bool = True) -> None:
        self._titles[0], self._margin_px = title, 8 + round(6.4 * max(map(len, ticks.values())))
        for tick, text in ticks.items():
            if grid:
                self._add("line", x1=0, x2="100%", y1=self._y(tick), y2=self._y(tick), stroke="#e1e5ea")
            self._add("text", text, x=-6, y=self._y(tick) + 4, text_anchor="end")

    def base_axis(self, ticks: Mapping[float, str], title: str = "") -> None:
        self._titles[1] = title
        crowded = len(ticks) * max(map(len, ticks.values()), default=0) > 8 * _TICKS_ON_A_PHONE + 4
        for place, (tick, text) in enumerate(ticks.items()):
            self._add("line", x1=self._x(tick), x2=self._x(tick), y1=self._height, y2=self._height + 4, stroke=GREY)
            share = self._share(tick)
            anchor = (
                "middle"
                if len(text) < 4 or 4 < share < 96 or (self._margin_px and share < 50 and len(text) < 6)
                else "start"
                if share < 50
                else "end"
            )
            spare = {"class": "roomy"} if crowded and place % 2 else {}
            self._add("text", text, x=self._x(tick), y=self._height + 16, text_anchor=anchor, **spare)

    def number_axis(self, title: str) -> None:
        inside = [tick for tick in ticks_between(*self._across) if self._across[0] <= tick <= self._across[1]]
        self.base_axis({tick: figure(tick) for tick in inside}, title)

    def time_axis(self) -> None:
        self.base_axis(time_ticks(*self._across))

    def name(self, name: str, colour: str) -> None:
        if name:
            self._legend[name] = colour

    def line(self, xs: ArrayLike, ys: ArrayLike, colour: str, name: str = "", *, dashed: bool = False) -> None:
        """It breaks where a value is missing; a value between two gaps is a dot."""
        self.name(name, colour)
        points = zip(np.asarray(xs, dtype=float).tolist(), np.asarray(ys, dtype=float).tolist(), strict=True)
        stretches = [list(run) for known, run in groupby(points, lambda point: bool(np.isfinite(point[1]))) if known]
        self._path(stretches, "h0", class_="curve", stroke=colour, **({"stroke_dasharray": "6 4"} if dashed else {}))

    def shape(self, corners: Iterable[Sequence[float]], colour: str, name: str = "") -> None:
        self.name(name, colour)
        self._path([corners], "z", fill=colour)

    def ring(self, x: float, y: float, radius: float, colour: str) -> None:
        """In a square plot, with the radius in its units."""
        radius_px = self._height * radius / (self._up[1] - self._up[0])
        self._add("circle", cx=self._x(x), cy=self._y(y), r=float(radius_px), fill="none", stroke=colour)

    def level(self, y: float, colour: str, name: str = "") -> None:
        self.line(self._across, [y, y], colour, name, dashed=True)

    def dots(self, points: Iterable[Sequence[float]], colour: str, name: str = "", radius: float = 3.5) -> None:
        self.name(name, colour)
        for x, y in points:
            if np.isfinite(y):
                self._add("circle", cx=self._x(x), cy=self._y(y), r=radius, fill=colour)

    def box(self, across: Span, up: Span, colour: str, name: str = "", **style: object) -> None:
        self.name(name, colour)
        width = f"{max(self._share(across[1]) - self._share(across[0]), 0.15):.2f}%"
        top, bottom = self._y(max(up)), self._y(min(up))
        self._add("rect", x=self._x(across[0]), y=top, width=width, height=bottom - top, fill=colour, **style)

    def band(self, across: Span, colour: str, name: str = "") -> None:
        self.box(across, self._up, colour, name, style="mix-blend-mode:multiply")

    def text(self, x: float, y: float, text: str, anchor: str = "middle", **style: object) -> None:
        self._add("text", text, x=self._x(x), y=self._y(y) + 4, text_anchor=anchor, **style)

    def caption(self, y: float, left: str, right: str) -> None:
        self.text(self._across[0], y, left if len(left) <= _CAPTION_LENGTH else left[:_CAPTION_LENGTH] + "…", "start")
        self.text(self._across[1], y, right, "end")

    def markup(self) -> Markup:
        keys = Markup(" ").join(
            Markup('<span><i style="background:{}"></i>{}</span>').format(colour, name)
            for name, colour in self._legend.items()
        )
        layout = Markup(
            '<div class="plot"><div class="legend"><b>{}</b> {}</div><div style="{}">'
            '<svg height="{}" role="img" aria-label="{}">{}</svg><div class="axis">{}</div></div></div>'
        )
        above, below = self._titles
        if self._is_square:
            place, height = f"width:{self._height}px;margin:auto", self._height
        else:
            place, height = f"margin-left:{self._margin_px}px", self._height + 20
        return layout.format(above, keys, place, height, self._label, Markup("".join(self._parts)), below)


def _as_attributes(attributes: Mapping[str, object]) -> str:
    """``stroke_width`` is SVG's ``stroke-width``, and ``class_`` its ``class``."""
    pairs = []
    for name, value in attributes.items():
        text = f"{value:.2f}" if isinstance(value, float) else value
        pairs.append(f'{name.rstrip("_").replace("_", "-")}="{escape(text)}"')
    return " ".join(pairs)
