"""Charts of the offer: what each obligation earns, and when the plant falls short."""

from markupsafe import Markup

from enficc.base.words import tr
from enficc.reports.charts.plot import AMBER, BLUE, GREEN, GREY, PALE, Plot
from enficc.reports.formats import short_month_name
from enficc.uncertainty.offer import Offer


def earnings(offer: Offer) -> Markup:
    """Against the energy that the recommendation rests on."""
    curve, best = offer.by_model[offer.recommended_model].curve, offer.recommended
    mwh_day = [0, *(row.obligation_kwh_day / 1000 for row in curve)]
    lines = {tr("page.offer.revenue"): (GREY, [row.revenue_usd_year for row in curve])}
    if costs := [(row.revenue_usd_year, row.cost) for row in curve if row.cost]:
        lines[tr("page.offer.net")] = (BLUE, [cost.net_usd_year for _, cost in costs])
        lines[tr("page.offer.bad_net")] = (AMBER, [revenue - cost.bad_year_usd for revenue, cost in costs])
    heights = [0, *(usd / 1000 for _, values in lines.values() for usd in values)]
    plot = Plot.of_values(tr("page.offer.earnings"), (0, mwh_day[-1]), heights, tr("page.offer.thousand_usd"), 150)
    for name, (colour, values) in lines.items():
        plot.line(mwh_day, [0, *(usd / 1000 for usd in values)], colour, name)
    best_usd = best.cost.net_usd_year if best.cost else best.revenue_usd_year
    plot.dots([(best.obligation_kwh_day / 1000, best_usd / 1000)], GREEN, tr("page.offer.recommended"), 4.5)
    plot.number_axis(tr("page.offer.obligation_mwh"))
    return plot.markup()


def days_short_by_month(offer: Offer) -> Markup:
    """Of the recommended obligation, by each model."""
    rows = offer.rows_at(offer.recommended.obligation_kwh_day)
    shares_pct = [short.days_short_pct for row in rows.values() for short in row.by_calendar_month.values()]
    plot = Plot.of_values(tr("page.offer.by_month"), (0.5, 12.5), [0, 5, *shares_pct], tr("page.offer.pct_days"), 150)
    for place, (model, row) in enumerate(rows.items()):
        colour = BLUE if model == offer.recommended_model else PALE
        for month, short in row.by_calendar_month.items():
            left = month - 0.4 + 0.4 * place
            plot.box((left, left + 0.4), (0, short.days_short_pct), colour, tr(f"page.model_name.{model}"))
    plot.base_axis({month: short_month_name(month)[0].upper() for month in range(1, 13)})
    return plot.markup()
