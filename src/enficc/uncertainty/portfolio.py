"""What plants gain by being added up, month by month. No resolution provides for it, so it is no legal figure."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.base.words import Message, msg
from enficc.pipeline.result import Result

_FEWEST_MONTHS = 12
_LEGAL_MONTHS = 120


@dataclass(frozen=True)
class Member:
    plant_id: str | None
    run_id: str | None
    enficc_kwh_day: float
    critical_month: str | None
    lowest_common_em_kwh_day: float
    em_in_worst_month_kwh_day: float


@dataclass(frozen=True)
class Gain:
    """The three parts add up to the gain, and only the last comes of joining the plants."""

    caps_and_factors_kwh_day: float
    """Each plant's lowest E_m less its ENFICC, since a sum of E_m has neither cap nor factor."""
    months_left_out_kwh_day: float
    """Critical months that are not among the common ones."""
    complementarity_kwh_day: float


@dataclass(frozen=True)
class Portfolio:
    legal_figure: bool
    notice: Message
    worst_month: str
    worst_month_kwh_day: float
    sum_of_enficc_kwh_day: float
    gain_kwh_day: float
    gain_pct: float | None
    gain_from: Gain
    first_month: str
    last_month: str
    common_months: int
    plants: list[Member]
    em_kwh_day_by_month: dict[str, float]
    findings: list[Finding]


def portfolio(results: Sequence[Result]) -> Portfolio:
    """Plants with no figure are left out, with a warning."""
    results = list({(result.plant_id, result.run_id): result for result in results}.values())
    members = [result for result in results if result.status == "ok"]
    without = [result.plant_id for result in results if result.status != "ok"]
    if twice := [plant_id for plant_id, count in Counter(one.plant_id for one in members).items() if count > 1]:
        raise InputError("portfolio_unusable.twice", plants=twice)
    if len(members) < 2:
        aside = msg("portfolio_without_figure", plants=without, count=len(without)) if without else None
        raise InputError("portfolio_unusable.few", value=len(members), aside=aside)
    ems = [{month.month: month.em_kwh_day for month in one.monthly} for one in members]
    common = sorted(set(ems[0]).intersection(*ems))
    if len(common) < _FEWEST_MONTHS:
        raise InputError("portfolio_unusable.months", value=len(common), threshold=_FEWEST_MONTHS, **_ends(members))
    total = {month: round(sum(em[month] for em in ems), 2) for month in common}
    worst = min(common, key=total.__getitem__)
    plants = [
        Member(
            one.plant_id,
            one.run_id,
            one.enficc_kwh_day or 0,
            one.critical_month,
            min(map(em.__getitem__, common)),
            em[worst],
        )
        for one, em in zip(members, ems, strict=True)
    ]
    firm = round(sum(plant.enficc_kwh_day for plant in plants), 2)
    lowest, lowest_common = sum(min(em.values()) for em in ems), sum(one.lowest_common_em_kwh_day for one in plants)
    parts = Gain(round(lowest - firm, 2), round(lowest_common - lowest, 2), round(total[worst] - lowest_common, 2))
    findings = [warning("portfolio_without_figure", plants=without, count=len(without))] if without else []
    return Portfolio(
        legal_figure=False,
        notice=msg("portfolio.no_legal_figure"),
        worst_month=worst,
        worst_month_kwh_day=total[worst],
        sum_of_enficc_kwh_day=firm,
        gain_kwh_day=round(total[worst] - firm, 2),
        gain_pct=round(100 * (total[worst] / firm - 1), 2) if firm else None,
        gain_from=parts,
        first_month=common[0],
        last_month=common[-1],
        common_months=len(common),
        plants=plants,
        em_kwh_day_by_month=total,
        findings=findings + _cautions(members, len(common)),
    )


def _ends(members: list[Result]) -> dict[str, object]:
    """The two plants that narrow the common months."""
    late = max(members, key=lambda one: one.monthly[0].month)
    early = min(members, key=lambda one: one.monthly[-1].month)
    return {
        "late": late.plant_id,
        "start": late.monthly[0].month,
        "early": early.plant_id,
        "end": early.monthly[-1].month,
    }


def _cautions(members: list[Result], months: int) -> list[Finding]:
    findings = []
    if months < _LEGAL_MONTHS:
        findings.append(warning("portfolio_short", value=months, **_ends(members)))
    if len(kinds := sorted({str(one.method if one.method == "creg-201" else one.model) for one in members})) > 1:
        findings.append(warning("portfolio_mixed", kinds=kinds))
    if doubted := [one.plant_id for one in members if one.open_doubts]:
        findings.append(warning("portfolio_doubted", plants=doubted))
    if made_up := [one.plant_id for one in members if one.synthetic]:
        findings.append(warning("portfolio_synthetic", plants=made_up))
    return findings
