"""Raising obligations to a verified ENFICC: CREG 057 of 2007 (a draft), article 15."""

from enficc.base.errors import InputError
from enficc.market.money import exact, share_out
from enficc.market.rows import Row

MOST_RAISE = 0.10


def adjust_obligations(rows: list[Row], uncovered_kwh_day: float) -> list[Row]:
    """Up to 10 % more, never past the verified ENFICC, and pro rata if the uncovered demand is less.

    Amounts are in hundredths of a kWh/day, so that the rises add up.
    """
    if not 0 <= uncovered_kwh_day < float("inf"):
        raise InputError("uncovered_demand_invalid")
    allowed = []
    for row in rows:
        original, raised = exact(row["obligation_kwh_day"]), exact(row["already_raised_kwh_day"] or 0)
        room = min(exact(MOST_RAISE) * original, exact(row["verified_kwh_day"]) - original) - raised
        allowed.append(int(100 * max(room, exact(0))) if row["verified_kwh_day"] > row["declared_kwh_day"] else 0)
    rises = share_out(min(sum(allowed), int(100 * exact(uncovered_kwh_day))), [exact(most) for most in allowed])
    return [
        row
        | {
            "allowed_kwh_day": most / 100,
            "raise_kwh_day": rise / 100,
            "new_obligation_kwh_day": row["obligation_kwh_day"] + (row["already_raised_kwh_day"] or 0) + rise / 100,
        }
        for row, most, rise in zip(rows, allowed, rises, strict=True)
    ]
