"""When a new ENFICC may or must be declared: CREG 101 006 art. 21."""

from typing import Literal

Verdict = Literal["stands", "may_redeclare", "must_redeclare"]

CONSEQUENCE: dict[Verdict, str] = {
    "stands": "within 10 %: no new declaration follows",
    "may_redeclare": "a rise that allows a new declaration, three months before an auction",
    "must_redeclare": "a fall of more than 10 %, which requires a new declaration",
}


def verdict_on_change(old_kwh_day: float, new_kwh_day: float, demand_growth_kwh_day: float | None = None) -> Verdict:
    """More than 10 % either way, or a rise of more than 10 % of the year's growth in national demand."""
    tenfold_change = 10 * (new_kwh_day - old_kwh_day)
    if -tenfold_change > old_kwh_day:
        return "must_redeclare"
    return "may_redeclare" if tenfold_change > min(old_kwh_day, demand_growth_kwh_day or old_kwh_day) else "stands"
