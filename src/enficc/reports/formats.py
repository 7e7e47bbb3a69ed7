"""Figures and labels as a page shows them, in the current language."""

from enficc.base.channels import UNIT, Variable
from enficc.base.evidence import Check, Finding
from enficc.base.words import Message, shown, source_name, tr
from enficc.pipeline.result import Result

_NONE = "—"


def label(key: str) -> str:
    """A name with no entry, such as a code from a newer release, stands for itself."""
    return key.partition(".")[2] if (text := tr(key)) == key else text


def number(value: float | None, decimals: int = 0, signed: bool = False) -> str:
    if value is None:
        return _NONE
    rounded = round(value, decimals) + 0
    return shown(rounded, f"{'+' if signed and rounded else ''},.{decimals}f").replace("-", "\N{MINUS SIGN}")


def figure(value: float | None) -> str:
    """With as many decimals as it has, up to nine."""
    if value is None:
        return _NONE
    return number(value, next(places for places in range(10) if round(value, places) == round(value, 9)))


def percent(share: float | None, decimals: int = 1, signed: bool = False) -> str:
    return _NONE if share is None else f"{number(100 * share, decimals, signed)}\N{NO-BREAK SPACE}%"


def share(value: float) -> str:
    """Signed, to one decimal or to as many as show that it is not zero."""
    return percent(value, next((places for places in range(1, 7) if round(100 * value, places)), 1), signed=True)


def unit_of(variable: Variable) -> str:
    return {"ghi": "W/m²", "temp_air": "°C", "wind_direction": "°"}.get(variable, UNIT[variable])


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
    return shown(check.about) if check.about else source_name(check.subject)


def model_of(result: Result) -> str:
    return label(f"page.model.{'creg-201' if result.method == 'creg-201' else result.model}")


def text_of(said: Message | None, english: str | None) -> str | None:
    """A stored message in the current language, or as it was stored if this release has no such wording."""
    return english if said is None or english is None else Finding("", "info", english, said.key, said.fields).text()
