"""Every table that the calculations read or write. ``schemas/`` is generated from here."""

from enficc.base.tables import DATE, RUNS, TEXT, TIME, Catalogue, Column, amount
from enficc.base.words import msg
from enficc.market.tables import availability, declarations, settlement, zni

_SHARED_COLUMNS = {  # not a message
    "date": Column(DATE, "The day"),
    "obligation_kwh_day": amount(msg("column.obligation_kwh_day")),
    "failed_from": Column(TIME, "When payments cease"),
    "verdict": Column(TEXT, "The outcome"),
}

MARKET = Catalogue(
    {
        **RUNS.columns,
        **_SHARED_COLUMNS,
        **settlement.COLUMNS,
        **availability.COLUMNS,
        **declarations.COLUMNS,
        **zni.COLUMNS,
    },
    settlement.TABLES | availability.TABLES | declarations.TABLES | zni.TABLES,
)
