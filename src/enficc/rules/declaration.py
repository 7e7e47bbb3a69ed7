"""When a new ENFICC may or must be declared: CREG 101 006 art. 21."""

from typing import Literal

from enficc.base.evidence import Finding, note, warning
from enficc.base.words import Message, msg

Verdict = Literal["stands", "may_redeclare", "must_redeclare"]

CONSEQUENCE: dict[Verdict, Message] = {
    "stands": msg("consequence.stands"),
    "may_redeclare": msg("consequence.may_redeclare"),
    "must_redeclare": msg("consequence.must_redeclare"),
}


def verdict_on_change(old_kwh_day: float, new_kwh_day: float, demand_growth_kwh_day: float | None = None) -> Verdict:
    """CREG 101 006 art. 21: whether a change in the ENFICC allows or requires a new declaration.

    Args:
        old_kwh_day, new_kwh_day: The declared ENFICC, and the one now computed.
        demand_growth_kwh_day: The growth of national demand in the year before, if it is known.

    Returns:
        ``must_redeclare`` for a fall of more than 10 %; ``may_redeclare`` for a rise of more than 10 % of the old value
        or of that growth; otherwise ``stands``.
    """
    tenfold_change = 10 * (new_kwh_day - old_kwh_day)  # Not against 0.1 × the old, which a float cannot hold exactly.
    if -tenfold_change > old_kwh_day:
        return "must_redeclare"
    if tenfold_change > old_kwh_day:
        return "may_redeclare"
    if demand_growth_kwh_day and tenfold_change > demand_growth_kwh_day:
        return "may_redeclare"
    return "stands"


def against_declared(declared_kwh_day: float, enficc_kwh_day: float, demand_growth_kwh_day: float | None) -> Finding:
    """``verdict_on_change`` as a finding: a note if the declaration stands, and otherwise a warning.

    Args:
        declared_kwh_day: Above 0, since the change is given as a share of it.
        enficc_kwh_day: The one now computed.
    """
    verdict = verdict_on_change(declared_kwh_day, enficc_kwh_day, demand_growth_kwh_day)
    facts = {"value": enficc_kwh_day / declared_kwh_day - 1, "declared": declared_kwh_day, "so": CONSEQUENCE[verdict]}
    if verdict == "stands":
        return note("declaration_stands", **facts)
    return warning("declaration_may_redeclare" if verdict == "may_redeclare" else "declaration_must_redeclare", **facts)
