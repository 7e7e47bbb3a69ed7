"""Results of the main job, for the terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from enficc.base.evidence import Check, Tally, totals_of
from enficc.base.language import current_language
from enficc.base.words import Message, msg, shown, source_name, tr
from enficc.cli import output
from enficc.cli.output import code_cell, number, say, table
from enficc.reports.formats import check_found, check_needed, check_subject, label

if TYPE_CHECKING:
    from enficc.pipeline.result import Result
    from enficc.runs.auction import Auction


def reason_of(result: "Result") -> str:
    """``reason`` is the English of the first finding."""
    return result.findings[0].text() if result.findings else result.reason or ""


def refusal_of(result: "Result") -> Message:
    return msg("said.rejected" if result.status == "rejected" else "said.error", text=reason_of(result))


def show_checks(checks: Sequence[Check]) -> None:
    several = len({check.code for check in checks}) < len(checks)
    table(
        (tr("header.check"), tr("header.found"), tr("header.needed"), tr("header.rule"), ""),
        (
            (
                label(f"check.{check.code}") + (f" ({check_subject(check)})" if several else ""),
                check_found(check),
                check_needed(check),
                shown(check.rule, "term"),
                output.verdict_cell(tr("result.passes" if check.passed else "result.fails"), check.passed),
            )
            for check in checks
        ),
    )


def show_quality(tallies: Sequence[Tally]) -> None:
    table(
        (tr("header.source"), tr("header.sensor"), tr("header.reason"), tr("header.action"), tr("header.values")),
        (
            (
                source_name(t.source),
                shown(t.variable, "term") if t.channel == t.variable else t.channel,
                code_cell(f"reason.{t.code}"),
                code_cell(f"action.{t.action}"),
                number(t.count),
            )
            for t in totals_of(tallies)
        ),
    )


def show_result(result: "Result") -> None:
    if result.status == "error":
        say(refusal_of(result), "red", stderr=True)
        return
    how = msg("result.by_creg_201") if result.method == "creg-201" else msg("result.by_model", model=result.model)
    basis = msg(f"result.basis.{result.data_basis}")
    say(
        msg(
            "result.heading", name=result.name, technology=result.technology, cen_mw=result.cen_mw, basis=basis, how=how
        ),
        "bold",
    )
    if result.status == "rejected":
        say(refusal_of(result), "bold red")
    else:
        _show_figures(result)
    table(
        (tr("header.year"), "t", tr("header.from"), tr("header.to"), "K_med", tr("header.enficc")),
        (
            (
                y.year,
                y.t,
                shown(y.start_date, "date"),
                shown(y.end_date, "date"),
                number(y.k_med, 4),
                number(y.enficc_kwh_day, 2),
            )
            for y in result.yearly
        ),
    )
    show_checks(result.checks)
    show_quality(result.quality)
    output.findings(result.findings)


def _show_figures(result: "Result") -> None:
    def binds(limit: str) -> str:
        return tr("result.binds") if result.binding == limit else ""

    say(
        msg("result.enficc_first_year" if result.yearly else "result.enficc", value=result.enficc_kwh_day), "bold green"
    )
    say(
        tr("result.critical_month", month=result.critical_month, value=result.lowest_em_kwh_day)
        + binds("critical_month")
    )
    if result.cap_kwh_day is not None:
        say(tr("result.cap", value=result.cap_kwh_day, ihf=result.ihf) + binds("cap"))
    if result.secondary_factor is not None:
        say(msg("result.factor", value=result.secondary_factor))
    elif eda := [month.eda_kwh_day for month in result.eda if month.eda_kwh_day is not None]:
        say(msg("result.eda", low=min(eda), high=max(eda), start=result.eda[0].month, end=result.eda[-1].month))
    say(msg("result.series", start=result.first_month, end=result.last_month))
    for name, value in result.alternatives_kwh_day.items():
        say(msg("result.alternative", name=label(f"alternative.{name}"), value=value))
    if result.open_doubts:
        say(msg("result.doubts", doubts=_doubts_cell(result)), "bold yellow")
    if any(finding.code == "ihf_left_out" for finding in result.findings):
        say(msg("result.ihf_left_out", value=1 / (1 - (result.ihf or 0)) - 1), "dim")


def _doubts_cell(result: "Result") -> str:
    price, figure = result.largest_price_kwh_day, result.enficc_kwh_day
    if not result.open_doubts:
        return ""
    if not price or not figure:
        return tr("result.open_doubts", count=result.open_doubts)
    return tr("result.priced_doubts", count=result.open_doubts, value=abs(price), share=abs(price) / figure)


def show_auction(done: "Auction") -> None:
    from enficc.base.files import base_name
    from enficc.pipeline.result import kwh_day_per_mw
    from enficc.runs.auction import totals

    names = [outcome.result.plant_id or base_name(outcome.plant_file) for outcome in done.outcomes]
    rows: list[Sequence[object]] = [
        (
            name,
            output.verdict_cell(shown(result.status, "term"), result.status == "ok"),
            number(result.enficc_kwh_day),
            shown(result.critical_month, "month"),
            number(kwh_day_per_mw(result)),
            _reason_cell(result) if result.reason else _remarks(result),
        )
        for name, result in zip(names, done.results, strict=True)
    ]
    cen_mw, enficc_kwh_day = totals(done.results)
    per_mw = enficc_kwh_day / cen_mw if cen_mw else None
    rows.append((tr("result.total", cen_mw=cen_mw), "", number(enficc_kwh_day), "", number(per_mw), ""))
    table(
        (
            tr("header.plant"),
            tr("header.status"),
            tr("header.enficc"),
            tr("header.critical"),
            tr("header.per_mw"),
            tr("header.reason"),
        ),
        rows,
    )
    for name, result in zip(names, done.results, strict=True):
        if result.reason:
            say(f"\n{name}: {reason_of(result)}")


def _reason_cell(result: "Result") -> str:
    """A code is English words; the reason follows the table in full."""
    return result.findings[0].code if current_language() == "en" else tr("result.see_below")


def _remarks(result: "Result") -> str:
    warnings = sum(finding.severity == "warning" and finding.code != "synthetic" for finding in result.findings)
    warnings -= result.open_doubts or 0
    remarks = {
        tr("result.synthetic"): result.synthetic,
        tr("result.cap_binds"): result.binding == "cap",
        f"× {shown(result.secondary_factor)}": result.secondary_factor,
        _doubts_cell(result): result.open_doubts,
        tr("result.warnings", count=warnings): warnings,
    }
    return ", ".join(remark for remark, applies in remarks.items() if applies)
