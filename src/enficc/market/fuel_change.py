"""A thermal unit's change of fuel: CREG 057 of 2007 (a draft), article 11."""

from enficc.base.words import msg
from enficc.market.months import months_after
from enficc.market.rows import Row, is_yes


def fuel_change(row: Row) -> Row:
    """The CREG has the last word, so the best verdict is that the request is admissible."""
    request_by, papers_by = (months_after(row["obligation_start_date"], months) for months in (-6, -2))
    discrepancies = is_yes("fuel_changes", row, "discrepancies")
    breaches = [
        (row["request_date"] > request_by, msg("fuel_change.late_request", end=request_by)),
        (row["verified_kwh_day"] < row["obligation_kwh_day"], msg("fuel_change.low_enficc")),
        ((row["contracts_date"] or papers_by) > papers_by, msg("fuel_change.late_contracts", end=papers_by)),
        ((row["audit_date"] or papers_by) > papers_by, msg("fuel_change.late_audit", end=papers_by)),
        (discrepancies, msg("fuel_change.discrepancies")),
    ]
    awaited = [column for column in ("contracts_date", "audit_date", "discrepancies") if row[column] is None]
    if found := [breach for breached, breach in breaches if breached]:
        verdict, reason = "refused", msg("market.reasons", reasons=found)
    elif awaited:
        verdict, reason = "pending", msg("fuel_change.pending", columns=awaited)
    else:
        verdict, reason = "admissible", msg("fuel_change.admissible")
    return row | {"verdict": verdict, "reason": reason, "request_by": request_by, "contracts_and_audit_by": papers_by}
