"""The user's price, and their own view of scarcity. No figure of the resolutions depends on either."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from enficc.base.catalogues import LANGUAGES
from enficc.base.errors import InputError
from enficc.base.strict import BadSetting, Strict, validated
from enficc.base.text import fold
from enficc.base.words import Message, shown

DAYS_IN_MONTH = dict(enumerate((31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31), start=1))

# What `enficc.risk` calls each key. The command's flags are the same, with hyphens.
ARGUMENTS = {
    "price_usd_mwh": "price",
    "exchange_rate_cop_usd": "exchange_rate",
    "bias_pct": "bias",
    "scarcity_days": "scarcity_days",
    "scarcity_months": "scarcity_months",
    "scarcity_excess_usd_mwh": "scarcity_excess",
}
# A rate typed as 4.100 reads as 4.1.
_LOWEST_RATE_COP_USD = 100


class OfferTerms(Strict):
    """What turns an ENFICC into money. We ship no price and no scenario."""

    price_usd_mwh: float | None = Field(None, gt=0, le=1_000_000)
    """Of the reliability charge."""
    exchange_rate_cop_usd: float | None = Field(None, le=1_000_000)
    """Pesos to the dollar (TRM)."""
    bias_pct: float = Field(0, gt=-100, le=100)
    """Real energy against the model's: -15 for a meter that reads 15 % under it."""
    scarcity_days: int | None = Field(None, ge=0, le=365)
    """Days in a year on which the obligation is called."""
    scarcity_months: list[Annotated[int, Field(ge=1, le=12)]] | None = Field(None, min_length=1)
    """In which those days fall: [12, 1, 2], or a text such as dic-feb. Without it, any month."""
    scarcity_excess_usd_mwh: float | None = Field(None, ge=0, le=1_000_000)
    """The spot price less the scarcity price, on those days."""

    @field_validator("scarcity_months", mode="before")
    @classmethod
    def _months_as_typed(cls, given: Any) -> Any:
        parts = given if isinstance(given, list | tuple | range | set) else [given]
        return list(dict.fromkeys(month for part in parts for month in _months_in(str(part))))

    @field_validator("exchange_rate_cop_usd")
    @classmethod
    def _in_pesos(cls, rate: float | None) -> float | None:
        if rate is not None and rate < _LOWEST_RATE_COP_USD:
            raise BadSetting("bad_setting.exchange_rate")
        return rate

    @model_validator(mode="after")
    def _whole_scenario(self) -> Self:
        begun = (self.scarcity_days, self.scarcity_months, self.scarcity_excess_usd_mwh) != (None, None, None)
        if begun and (self.scarcity_days is None or self.scarcity_excess_usd_mwh is None):
            raise BadSetting("bad_setting.half_a_scenario")
        room_days = sum(DAYS_IN_MONTH[month] for month in self.months)
        if (self.scarcity_days or 0) > room_days:
            raise BadSetting("bad_setting.scarcity_too_long", value=self.scarcity_days, threshold=room_days)
        return self

    @property
    def months(self) -> list[int]:
        return self.scarcity_months or list(DAYS_IN_MONTH)

    def with_arguments(self, given: Mapping[str, Any], *, as_flags: bool = False) -> "OfferTerms":
        """With each value of a call that is not None, by its name in ``ARGUMENTS``, in the place of the file's."""
        stated = {key: given[name] for key, name in ARGUMENTS.items() if given.get(name) is not None}
        try:
            terms = validated(OfferTerms, self.model_dump() | stated)
        except InputError as error:
            problem = Message(**error.said.fields["problem"])
            name = ARGUMENTS.get(error.said.fields["place"].partition(".")[0])
            if name is None:
                raise InputError(problem) from error
            place = "--" + name.replace("_", "-") if as_flags else name
            raise InputError("bad_setting.given", place=place, problem=problem) from error
        if stated and terms.price_usd_mwh is None:
            raise InputError("no_price")
        return terms


def _months_in(text: str) -> list[int]:
    """Such as 12,1,2 or 12-2 or dic-feb. A span may run over the new year."""
    months = []
    for span in re.findall(r"[^,;\s]+", re.sub(r"\s*[-–]\s*", "-", text)):
        start, is_span, end = span.partition("-")
        first = _month_named(start)
        last = _month_named(end) if is_span else first
        months += [(first - 1 + later) % 12 + 1 for later in range((last - first) % 12 + 1)]
    return months


def _month_named(word: str) -> int:
    for month in DAYS_IN_MONTH:
        if word in (str(month), f"{month:02}"):
            return month
    for month in DAYS_IN_MONTH:
        names = (fold(shown(month, "month_name", language)) for language in LANGUAGES)
        if len(word) >= 3 and any(name.startswith(fold(word)) for name in names):
            return month
    raise BadSetting("bad_setting.not_months")
