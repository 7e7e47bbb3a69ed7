"""The summary sheets of a plant's workbook and of an auction's."""

from enficc.base.words import shown, tr
from enficc.pipeline.result import Result, kwh_day_per_mw
from enficc.reports.auction import Auction, Total
from enficc.reports.formats import long_month, model_of
from enficc.reports.workbooks import AMOUNT, SHARE, Line, Summary


def in_kwh_day(name: str) -> str:
    return f"{name}, {tr('page.kwh_day')}"


def plant_summary(result: Result) -> Summary:
    """Of a run that has a figure."""
    facts = [
        Line(tr("page.plant"), result.name),
        Line(tr("page.run"), result.run_id),
        Line(in_kwh_day("ENFICC"), result.enficc_kwh_day),
        Line(tr("page.binding"), tr(f"page.set_by_{result.binding}", month=result.critical_month)),
        Line(tr("page.critical_month"), long_month(result.critical_month)),
        Line(in_kwh_day(tr("page.lowest_em")), result.lowest_em_kwh_day, AMOUNT),
        Line(in_kwh_day(tr("page.cap")), result.cap_kwh_day),
        Line(tr("page.factor"), result.secondary_factor, AMOUNT),
        Line("CEN, MW", result.cen_mw, AMOUNT),
        Line("IHF", result.ihf, SHARE),
        Line(tr("page.per_mw"), kwh_day_per_mw(result)),
        Line(tr("page.basis"), tr(f"page.basis_{result.data_basis}")),
        Line(tr("page.model"), model_of(result)),
        Line(tr("page.window"), tr("page.months_span", start=result.first_month, end=result.last_month)),
        Line(tr("page.open_doubts"), result.open_doubts),
    ]
    lines = [Line(tr("page.title")), *(line for line in facts if line.value is not None)]
    lines += [Line(tr("page.warning"), found.text()) for found in result.findings if found.severity == "warning"]
    return Summary(tr("page.summary"), lines, last=True)


def auction_summary(auction: Auction) -> Summary:
    lines = [Line(tr("page.comparison")), *_totals(auction.total)]
    if auction.totals_what_ifs:
        lines.append(Line(tr("page.warning"), tr("page.totals_what_ifs")))
    if auction.uncounted:
        lines.append(Line(tr("page.warning"), tr("page.uncounted", count=auction.uncounted)))
    if any(row.result.synthetic for row in auction.rows):
        lines.append(Line(tr("page.warning"), tr("page.synthetic_among")))
    for technology, total in auction.by_technology.items():
        lines += [Line(""), Line(shown(technology, "term").capitalize()), *_totals(total)]
        if total.median_per_mw is not None:
            lines.append(Line(tr("page.median_per_mw"), total.median_per_mw))
    return Summary(tr("page.summary"), lines)


def _totals(total: Total) -> list[Line]:
    return [
        Line(tr("page.plants"), total.plants),
        Line(tr("page.with_figure"), total.with_figure),
        Line(tr("page.with_open_doubts"), total.with_open_doubts),
        Line("CEN, MW", total.cen_mw, AMOUNT),
        Line(in_kwh_day("ENFICC"), total.enficc_kwh_day),
    ]
