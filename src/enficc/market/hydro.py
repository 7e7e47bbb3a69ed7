"""The ENFICC of a hydro chain that counts: CREG 057 of 2007 (a draft), article 12."""

from enficc.base.words import msg
from enficc.market.rows import Row, RowError


def hydro_enficc(row: Row) -> Row:
    """A declaration exactly at 95 % PSS is not above it, so it stands."""
    base, highest, declared = row["base_kwh_day"], row["pss95_kwh_day"], row["declared_kwh_day"]
    if highest < base:
        raise RowError("hydro_declarations", row["line"], "pss95_below_base")
    if declared > highest:
        counted, reason = base, msg("hydro.above_pss95")
    elif declared > base:
        counted, reason = declared, msg("hydro.above_base")
    else:
        counted, reason = declared, msg("hydro.within_base")
    return row | {"enficc_kwh_day": counted, "guaranteed_kwh_day": max(counted - base, 0), "reason": reason}
