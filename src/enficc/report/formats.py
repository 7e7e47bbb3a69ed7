"""Figures and labels as a page shows them, in the current language."""

from enficc.base.evidence import Check
from enficc.base.words import shown, tr

_NONE = "—"


def label(key: str) -> str:
    """A name with no entry, such as a code from a newer release, stands for itself."""
    return key.partition(".")[2] if (text := tr(key)) == key else text


def number(value: float | None, decimals: int = 0, signed: bool = False) -> str:
    if value is None:
        return _NONE
    return shown(round(value, decimals) + 0, f"{'+' if signed else ''},.{decimals}f").replace("-", "\N{MINUS SIGN}")


def figure(value: float | None) -> str:
    """With as many decimals as it has, up to nine."""
    if value is None:
        return _NONE
    return number(value, next(places for places in range(10) if round(value, places) == round(value, 9)))


def long_month(month: str | None) -> str:
    return _NONE if month is None else shown(month, "long_month")


def short_month_name(month: int) -> str:
    return shown(month, "month_name")[:3]


def check_found(check: Check) -> str:
    if check.shown is None:
        return tr("page.undefined")
    return f"{figure(check.shown)} {shown(check.unit, 'term')}".strip()


def check_needed(check: Check) -> str:
    return f"{'≥' if check.comparison == '>=' else '≤'} {figure(check.threshold)} {shown(check.unit, 'term')}".strip()


def check_subject(check: Check) -> str:
    return shown(check.about or check.subject)
