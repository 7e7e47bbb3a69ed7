"""The offer, as ``enficc risk --price`` gives it."""

from enficc.base.words import msg, tr
from enficc.reports.formats import number, percent
from enficc.ui.screens import widgets
from enficc.ui.screens.widgets import text
from enficc.uncertainty.offer import Obligation, Offer


def show(offer: Offer) -> None:
    with widgets.card(tr("offer.heading"), "offer").classes("tight"):
        widgets.findings(offer.findings)
        for said in offer.summary:
            text(said.text())
        text(" ".join(said.text() for said in offer.assumed), "quiet")
        model = offer.recommended_model
        with widgets.folded(tr("offer.curve_of", model=msg(f"offer.by_model.{model}")).rstrip(":")):
            headers = ["obligation", "revenue_usd", "days_short", "mwh_short"]
            headers += ["expected", "net"] if offer.recommended.cost else []
            rows = [_cells(row, offer.recommended) for row in offer.by_model[model].curve]
            widgets.table([*(tr(f"offer.heading.{header}") for header in headers), ""], rows, range(len(headers)))
        with widgets.folded(tr("ui.offer.left_out")):
            text(offer.left_out.text(), "quiet")


def _cells(row: Obligation, best: Obligation) -> list[str]:
    cells = [
        number(row.obligation_kwh_day),
        number(row.revenue_usd_year),
        percent(row.days_short_pct / 100),
        number(row.shortfall_mwh_year, 1),
    ]
    if row.cost is None:
        return [*cells, ""]
    return [*cells, number(row.cost.expected_usd_year), number(row.cost.net_usd_year), tr("offer.best") * (row == best)]
