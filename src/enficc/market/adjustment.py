"""Raising a new or special plant's obligation to its verified ENFICC: CREG 057 of 2007 (a draft), article 15."""

from datetime import timedelta

import numpy as np

from enficc.base.errors import InputError
from enficc.base.evidence import Evidence, warning
from enficc.base.words import Message, msg
from enficc.market.money import exact, share_out
from enficc.market.rows import Row, RowError, is_yes

MOST_RAISE = 0.10
NOTICE_WITHIN_DAYS = 3

_TABLE = "adjustment_requests"
_CONDITIONS = ("new_or_special", "verification_date", "notice_date")


def adjust_obligations(rows: list[Row], uncovered_kwh_day: float) -> tuple[list[Row], Evidence]:
    """Pro rata among those who qualify, if the uncovered demand is less than they may rise.

    Amounts are in hundredths of a kWh/day, so that the rises add up.
    """
    if not 0 <= uncovered_kwh_day < float("inf"):
        raise InputError("uncovered_demand_invalid")
    breaches = [_breaches(row) for row in rows]
    allowed = [0 if broken else _allowed_hundredths(row) for row, broken in zip(rows, breaches, strict=True)]
    rises = share_out(min(sum(allowed), int(100 * exact(uncovered_kwh_day))), [exact(most) for most in allowed])
    adjusted = [
        row
        | {
            "allowed_kwh_day": most / 100,
            "raise_kwh_day": rise / 100,
            "new_obligation_kwh_day": row["obligation_kwh_day"] + (row["already_raised_kwh_day"] or 0) + rise / 100,
            "reason": msg("market.reasons", reasons=broken) if broken else _reason(most, rise),
        }
        for row, broken, most, rise in zip(rows, breaches, allowed, rises, strict=True)
    ]
    return adjusted, _unchecked([row for row in adjusted if row["allowed_kwh_day"]]) + _late_by_a_weekend(rows)


def _breaches(row: Row) -> list[Message]:
    """A condition left blank is taken as met."""
    found = []
    if is_yes(_TABLE, row, "new_or_special") is False:
        found.append(msg("adjustment.not_new"))
    if row["verified_kwh_day"] <= row["declared_kwh_day"]:
        found.append(msg("adjustment.no_higher"))
    if _is_late(row):
        found.append(msg("adjustment.late", end=row["verification_date"] + timedelta(NOTICE_WITHIN_DAYS)))
    return found


def _is_late(row: Row) -> bool:
    if row["verification_date"] is None or row["notice_date"] is None:
        return False
    days = (row["notice_date"] - row["verification_date"]).days
    if days < 0:
        raise RowError(_TABLE, row["line"], "dates_swapped.notice")
    return days > NOTICE_WITHIN_DAYS


def _allowed_hundredths(row: Row) -> int:
    """Up to 10 % in all. That it stops at the verified ENFICC is our reading."""
    original, raised = exact(row["obligation_kwh_day"]), exact(row["already_raised_kwh_day"] or 0)
    room = min(exact(MOST_RAISE) * original, exact(row["verified_kwh_day"]) - original) - raised
    return int(100 * max(room, exact(0)))


def _reason(allowed: int, rise: int) -> Message:
    if not allowed:
        return msg("adjustment.no_room")
    return msg("adjustment.whole" if rise == allowed else "adjustment.pro_rata")


def _unchecked(rows: list[Row]) -> Evidence:
    blanks = [column for column in _CONDITIONS if any(row[column] is None for row in rows)]
    plants = [row["plant_id"] for row in rows if any(row[column] is None for column in blanks)]
    return [warning("adjustment_unchecked", plants=plants[:5], columns=blanks)] if plants else []


def _late_by_a_weekend(rows: list[Row]) -> Evidence:
    """The text does not say whether its three days are working days."""
    return [
        warning("notice_days_assumed", plant=row["plant_id"])
        for row in rows
        if _is_late(row)
        and row["notice_date"] <= np.busday_offset(row["verification_date"], NOTICE_WITHIN_DAYS, "backward").item()
    ]
