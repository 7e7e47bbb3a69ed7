"""The offer and the worth of measuring, in a terminal."""

from collections.abc import Sequence

from enficc.base.words import msg, shown, tr
from enficc.cli import output
from enficc.cli.output import number, percent, say
from enficc.uncertainty.measuring import WorthOfMeasuring
from enficc.uncertainty.offer import DaysShort, Obligation, Offer


def show_worth(worths: Sequence[WorthOfMeasuring]) -> None:
    if not worths:
        return
    columns = {
        "header.resource": [percent(one.resource_change_pct, "+d") for one in worths],
        "header.enficc": [number(one.enficc_kwh_day) for one in worths],
        "header.gain": [shown(one.gain_kwh_day, "+,") for one in worths],
        "header.mean_eda": [number(one.mean_eda_kwh_day) for one in worths],
        "offer.heading.gain_usd": [shown(one.gain_usd_year, "+,.0f") for one in worths],
        "offer.heading.gain_cop": [shown(_millions(one.gain_cop_year), "+,.1f") for one in worths],
        "offer.heading.net_gain": [shown(one.net_gain_usd_year, "+,.0f") for one in worths],
    }
    say(msg("risk_view.worth"))
    _table(columns)


def show_offer(offer: Offer) -> None:
    say()
    say(msg("offer.heading"), "bold")
    for said in (*offer.summary, *offer.assumed):
        say(said)
    for model, delivery in offer.by_model.items():
        rows = list(delivery.curve)
        if delivery.asked is not None and delivery.asked not in rows:
            rows.append(delivery.asked)
        say()
        say(msg("offer.curve_of", model=msg(f"offer.by_model.{model}")))
        _show_curve(rows, delivery.best)
    kwh_day = (offer.by_model[offer.model].asked or offer.recommended).obligation_kwh_day
    say()
    say(msg("offer.by_month_of", value=kwh_day))
    columns = {"header.month": [shown(month, "month_name") for month in range(1, 13)]}
    for model, row in offer.rows_at(kwh_day).items():
        columns[f"offer.heading.days_short.{model}"] = [_days(one) for one in row.by_calendar_month.values()]
        columns[f"offer.heading.mwh_short.{model}"] = [_mwh(one) for one in row.by_calendar_month.values()]
    _table(columns)
    say()
    say(offer.left_out, "dim")


def _show_curve(rows: Sequence[Obligation], best: Obligation) -> None:
    def remark(row: Obligation) -> str:
        if row.above_enficc:
            return tr("offer.above")
        return tr("offer.best") if row == best and row.cost else ""

    # Two tables, so that each fits a narrow terminal.
    obligations = {"offer.heading.obligation": [number(row.obligation_kwh_day) for row in rows]}
    money = {
        "offer.heading.revenue_usd": [number(row.revenue_usd_year) for row in rows],
        "offer.heading.revenue_cop": [number(_millions(row.revenue_cop_year), 1) for row in rows],
        "offer.heading.expected": [number(row.cost.expected_usd_year) if row.cost else "" for row in rows],
        "offer.heading.bad_year": [number(row.cost.bad_year_usd) if row.cost else "" for row in rows],
        "offer.heading.net": [number(row.cost.net_usd_year) if row.cost else "" for row in rows],
        "offer.heading.remark": [remark(row) for row in rows],
    }
    shortfall = {
        "offer.heading.days_short": [_days(row) for row in rows],
        "offer.heading.mwh_short": [_mwh(row) for row in rows],
        "offer.heading.days_short_el_nino": [_days(row.el_nino) for row in rows],
        "offer.heading.mwh_short_el_nino": [_mwh(row.el_nino) for row in rows],
    }
    _table(obligations | money)
    _table(obligations | shortfall)


def _days(short: DaysShort | Obligation | None) -> str:
    return "" if short is None else percent(short.days_short_pct)


def _mwh(short: DaysShort | Obligation | None) -> str:
    return "" if short is None else number(short.shortfall_mwh_year, 1)


def _millions(pesos: int | None) -> float | None:
    return None if pesos is None else pesos / 1e6


def _table(columns: dict[str, list[str]]) -> None:
    """By the key of each heading. A column with nothing in it is left out."""
    filled = {key: cells for key, cells in columns.items() if any(cells)}
    output.table([tr(key) for key in filled], zip(*filled.values(), strict=True))
