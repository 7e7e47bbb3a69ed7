"""What each doubt is worth: the plant is computed again without it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.base.text import squash
from enficc.base.words import Message, msg
from enficc.pipeline.request import with_series
from enficc.pipeline.result import Doubt, Result
from enficc.plant.schema import Plant
from enficc.plant.screening import Acceptance
from enficc.screening.doubt import ANY_PRICE, Channels, Remedy, Suspicion

# From a plant, its channels, and whether to waive the site year.
Recompute = Callable[[Plant, Channels, bool], Result]

# Warnings from outside screening that question the figure too, though they come with no remedy.
_WITHOUT_REMEDY = {
    "unit_doubtful",
    "hours_straddled",
    "source_far_away",
    "odd_values_kept",
    "unconfirmed_choice",
    "source_moved",
    "table_replaced",
}
# Values that were set aside, which can be why a rule then finds too few.
_SET_ASIDE = {"not_measured", "sensor_dead", "many_values_dropped", "low_quality_gaps"}
# A wrong scale leaves r as it is.
_OF_LEVEL_ALONE = {
    "far_from_secondary",
    "ghi_implausible",
    "speed_implausible",
    "calms_missing",
    "hub_far_above_mast",
    "pressure_implausible",
}
# Input wrong in more ways than this needs mending, not figures.
_MOST_PRICED = 16


@dataclass(frozen=True)
class Trials:
    """What it takes to compute a plant again."""

    plant: Plant
    channels: Callable[[], Channels]
    recompute: Recompute
    figures: list[int | float | None]
    """The ENFICC with none of the replaced tables, then with each one more. The last is the result's."""
    screened: int
    """Which of those is of the pass that was screened, and that ``recompute`` repeats."""


@dataclass(frozen=True)
class _Price:
    said: Message
    figure: int | float | None
    """What the price is reckoned from."""
    enficc_kwh_day: int | float | None = None
    caveat: Message | None = None


def with_doubts(result: Result, plant: Plant, trials: Trials | None) -> Result:
    """List a result's doubts, and price each: the ENFICC less the one without it. This is ours, and changes no figure.

    Args:
        plant: Its ``accept`` names the doubts that the user has answered.
        trials: Without them nothing is priced. At most 16 remedies are tried.

    Returns:
        The result with its doubts, in kWh/day; and, if it is rejected, with the likely cause added to the reason.
    """
    findings: list[Finding] = []
    doubts: list[Doubt] = []
    passes_left = _MOST_PRICED
    can_price = trials is not None and result.enficc_kwh_day is not None
    for finding in result.findings:
        if isinstance(finding, Suspicion) or (finding.code in _WITHOUT_REMEDY and finding.severity == "warning"):
            price = None
            if trials is not None and finding.code == "table_replaced":
                price = _price_of_replacement(finding.fields["number"], trials)
            elif trials is not None and isinstance(finding, Suspicion) and finding.remedy and passes_left:
                price = _price_of_remedy(finding.remedy, trials)
                passes_left -= 1
            doubt, finding = _judged(finding, price, plant, can_price)
            doubts.append(doubt)
        findings.append(finding)
    findings += _unused_acceptances(plant, findings, doubts)
    if result.status == "rejected":
        findings[0] = _with_cause(findings[0], findings, doubts)
    still_open = [doubt for doubt in doubts if doubt.doubt_status == "open"]
    prices = [doubt.price_kwh_day for doubt in still_open if doubt.price_kwh_day is not None]
    return replace(
        result,
        reason=findings[0].message if result.reason else None,
        findings=findings,
        doubts=doubts,
        open_doubts=len(still_open),
        largest_price_kwh_day=max(prices, key=abs, default=None),
    )


def _price_of_replacement(number: int, trials: Trials) -> _Price | None:
    before = trials.figures[number - 1]
    after = trials.figures[number]
    price = _difference(after, before, msg("remedy.not_replaced"))
    if price is not None and number < len(trials.figures) - 1:
        return replace(price, caveat=msg("price.before_later_tables"))
    return price


def _price_of_remedy(remedy: Remedy, trials: Trials) -> _Price | None:
    plant = remedy.plant or trials.plant
    figure = trials.figures[trials.screened]
    without = remedy.said
    channels = trials.channels() if remedy.mend is None else remedy.mend(trials.channels())
    try:
        other = trials.recompute(plant, channels, False)
        if other.reason and other.findings[0].code.startswith("site_") and figure is not None:
            if remedy.mend is not None:
                without = msg("remedy.site_year_waived", without=without)
                other = trials.recompute(plant, channels, True)
            elif plant.series.secondary:
                alone = with_series(plant, secondary=plant.series.secondary)
                without = msg("remedy.secondary_alone", without=without)
                other = trials.recompute(alone, channels, False)
    except InputError:  # The mended plant is not one that can be computed.
        return None
    price = _difference(figure, other.enficc_kwh_day, remedy.said if other.enficc_kwh_day is None else without)
    if price is not None and trials.screened < len(trials.figures) - 1:
        return replace(price, caveat=msg("price.before_replaced_tables"))
    return price


def _difference(figure: float | None, other: float | None, without: Message) -> _Price | None:
    """Either ENFICC is None where the plant is rejected."""
    if other is None:
        return None if figure is None else _Price(msg("price.rejected", without=without), figure)
    if not figure:
        return _Price(msg("price.passes", without=without, value=other), figure, other)
    if other == figure:
        return _Price(msg("price.same", without=without), figure, other)
    return _Price(msg("price", without=without, value=other, change=other / figure - 1), figure, other)


def _judged(finding: Finding, price: _Price | None, plant: Plant, can_price: bool) -> tuple[Doubt, Finding]:
    """A finding as a doubt that is open, accepted or slight; and the finding again, with its price in words."""
    facts = finding.fields
    doubt = Doubt(
        finding.code,
        "open",
        finding.message,
        finding.said,
        facts.get("source"),
        facts.get("sensor"),
        _moment(facts.get("start")),
        _moment(facts.get("end")),
        trace=finding.trace if isinstance(finding, Suspicion) else None,
    )
    slight_under_pct = finding.slight_under_pct if isinstance(finding, Suspicion) else 0
    plain = Finding.of(Message(str(finding.key), finding.fields), "warning", finding.code).followed_by(*finding.more)
    if price is not None:
        doubt = _with_price(doubt, price)
        caveats = [] if price.caveat is None else [price.caveat]
        plain = plain.followed_by(price.said, *caveats)
    if accepted := next((one for one in plant.accept if covers(one, doubt)), None):
        plain = plain.followed_by(msg("price.accepted", reason=accepted.reason))
        doubt = replace(doubt, doubt_status="accepted", accepted_because=accepted.reason)
        return doubt, replace(plain, severity="info")
    if slight_under_pct and _is_slight(doubt, price, slight_under_pct, can_price):
        return replace(doubt, doubt_status="slight"), replace(plain, severity="info")
    return doubt, plain


def _moment(written: str | None) -> datetime | None:
    return None if written is None else datetime.fromisoformat(written)


def _with_price(doubt: Doubt, price: _Price) -> Doubt:
    without = Message(**price.said.fields["without"])
    doubt = replace(doubt, without=str(without), without_said=without, enficc_without_kwh_day=price.enficc_kwh_day)
    if price.figure is None or price.enficc_kwh_day is None:
        return doubt
    return replace(doubt, price_kwh_day=round(price.figure - price.enficc_kwh_day, 2))


def _is_slight(doubt: Doubt, price: _Price | None, under_pct: float, can_price: bool) -> bool:
    """Of what matters only by its price. Beside a figure, only a price can show that it is slight."""
    if under_pct == ANY_PRICE:
        return True
    if price is None:
        return not can_price
    return doubt.price_kwh_day is not None and 100 * abs(doubt.price_kwh_day) < under_pct * (price.figure or 0)


def covers(acceptance: Acceptance, doubt: Doubt) -> bool:
    names = ((acceptance.code, doubt.code), (acceptance.source, doubt.source), (acceptance.sensor, doubt.sensor))
    if any(given is not None and squash(given) != squash(found or "") for given, found in names):
        return False
    starts_within = acceptance.start is None or doubt.start is None or doubt.start.date() >= acceptance.start
    return starts_within and (acceptance.end is None or doubt.end is None or doubt.end.date() <= acceptance.end)


def _unused_acceptances(plant: Plant, findings: list[Finding], doubts: list[Doubt]) -> list[Finding]:
    """One that names a plain warning is itself a warning, since its user expects that warning to go."""
    unused = [one.code for one in plant.accept if not any(covers(one, doubt) for doubt in doubts)]
    warned = {finding.code for finding in findings if finding.severity == "warning"}
    plain_warnings = warned - {doubt.code for doubt in doubts}
    mistaken = [code for code in unused if code in plain_warnings]
    unmatched = [code for code in unused if code not in plain_warnings]
    found = []
    if mistaken:
        found.append(warning("acceptance_unused.no_doubt", codes=mistaken))
    if unmatched:
        found.append(note("acceptance_unused", codes=unmatched))
    return found


def _with_cause(verdict: Finding, findings: list[Finding], doubts: list[Doubt]) -> Finding:
    """A cause that the data show takes the place of the rule's guesses."""
    standing = [doubt for doubt in doubts if doubt.doubt_status == "open"]
    if proven := [doubt for doubt in standing if doubt.enficc_without_kwh_day is not None]:
        cause = msg("cause.proven", doubt=proven[0].said, without=proven[0].without_said)
    else:
        lacks_data = not verdict.code.startswith("pearson")
        likely = [finding.said for finding in findings if finding.code in _SET_ASIDE and lacks_data]
        of_sensors = [doubt for doubt in standing if doubt.sensor and doubt.code not in _OF_LEVEL_ALONE]
        likely += [doubt.said for doubt in of_sensors if not lacks_data or doubt.code == "clock_shift"]
        if not likely:
            return verdict
        cause = msg("cause.likely", doubts=likely[:3], count=len(likely))
    if "advice" in verdict.fields:
        return Finding.of(msg(str(verdict.key), **verdict.fields | {"advice": [cause]}), "error")
    return verdict.followed_by(cause)
