"""The loss diagram: a band of energy that narrows on its way down, as PVsyst's readers know it."""

from collections.abc import Sequence
from itertools import pairwise

from markupsafe import Markup

from enficc.base.words import tr
from enficc.pipeline.result import LossStep
from enficc.reports.charts.plot import AMBER, BLUE, GREEN, INK, PALE, Plot
from enficc.reports.formats import label, number, percent

_ROW_PX = 29
# In per cent of the width. The rest holds the longest name on a phone.
_BAND, _ARROWS_END, _WORDS_START = 22, 27, 29
_THINNEST_ARROW, _THICKEST_ARROW = 0.04, 0.5


def loss_diagram(losses: Sequence[LossStep], annual_mwh: float) -> Markup:
    """In MWh a year. A step that changes nothing is left out."""
    delivered_kwh_day = losses[-1].mean_kwh_day
    to_mwh_year = annual_mwh / delivered_kwh_day if delivered_kwh_day else 0.365
    changes = [(before, step) for before, step in pairwise(losses) if step.mean_kwh_day != before.mean_kwh_day]
    rows, widest = len(changes) + 2, max(*(step.mean_kwh_day for step in losses), 1)
    plot = Plot(tr("page.losses"), (0, 100), (-rows, 0), _ROW_PX * rows)

    def width(step: LossStep) -> float:
        return _BAND * step.mean_kwh_day / widest

    def words(row: int, name: str, detail: str, weight: str = "normal") -> None:
        plot.text(_WORDS_START, -row - 0.27, name, "start", fill=INK, font_weight=weight, class_="small")
        plot.text(_WORDS_START, -row - 0.69, detail, "start", font_weight=weight, class_="small")

    def amount(step: LossStep) -> str:
        return tr("page.mwh_year", value=number(step.mean_kwh_day * to_mwh_year))

    edge = [(0.0, 0.0), (width(losses[0]), 0.0)]
    for row, (before, step) in enumerate(changes, 1):
        edge += [(width(before), -row - 0.5), (width(step), -row - 0.5)]
    plot.shape([*edge, (width(losses[-1]), 1 - rows), (0, 1 - rows)], PALE)
    plot.box((0, width(losses[0])), (-0.9, 0), BLUE)
    words(0, label(f"step.{losses[0].step}"), amount(losses[0]), "bold")
    for row, (before, step) in enumerate(changes, 1):
        change = step.mean_kwh_day - before.mean_kwh_day
        half = min(max(3 * abs(change) / widest, _THINNEST_ARROW), _THICKEST_ARROW) / 2
        inner, middle = min(width(before), width(step)), -row - 0.5
        tail, tip = (inner, _ARROWS_END) if change < 0 else (_ARROWS_END, inner)
        neck = tip - 2 if change < 0 else tip + 2
        upper = [(tail, middle + half), (neck, middle + half), (neck, middle + half + 0.12)]
        lower = [(x, 2 * middle - y) for x, y in reversed(upper)]
        plot.shape([*upper, (tip, middle), *lower], AMBER if change < 0 else GREEN)
        share = percent(change / before.mean_kwh_day if before.mean_kwh_day else None, 2, signed=True)
        words(row, label(f"step.{step.step}"), f"{share} → {amount(step)}")
    end = width(losses[-1])
    plot.shape([(0, 1 - rows), (end, 1 - rows), (end, 0.45 - rows), (end / 2, -rows), (0, 0.45 - rows)], BLUE)
    words(rows - 1, tr("page.delivered"), amount(losses[-1]), "bold")
    return plot.markup()
