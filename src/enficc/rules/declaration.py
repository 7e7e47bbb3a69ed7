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
    """More than 10 % either way, or a rise of more than 10 % of the year's growth in national demand."""
    tenfold_change = 10 * (new_kwh_day - old_kwh_day)
    if -tenfold_change > old_kwh_day:
        return "must_redeclare"
    return "may_redeclare" if tenfold_change > min(old_kwh_day, demand_growth_kwh_day or old_kwh_day) else "stands"


def against_declared(declared_kwh_day: float, enficc_kwh_day: float, demand_growth_kwh_day: float | None) -> Finding:
    verdict = verdict_on_change(declared_kwh_day, enficc_kwh_day, demand_growth_kwh_day)
    facts = {"value": enficc_kwh_day / declared_kwh_day - 1, "declared": declared_kwh_day, "so": CONSEQUENCE[verdict]}
    if verdict == "stands":
        return note("declaration_stands", **facts)
    return warning("declaration_may_redeclare" if verdict == "may_redeclare" else "declaration_must_redeclare", **facts)
