"""Results of the main job, for the terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from enficc.base.evidence import Check, Tally
from enficc.cli import output
from enficc.cli.output import number, say, table

if TYPE_CHECKING:
    from enficc.pipeline.result import Result
    from enficc.runs.auction import Auction


def show_checks(checks: Sequence[Check]) -> None:
    from enficc.report.words import Words

    words, several = Words("en"), len({check.code for check in checks}) < len(checks)
    table(
        ("Check", "Found", "Needed", "Rule", ""),
        (
            (
                words(check.code, "checks") + (f" ({check.subject})" if several else ""),
                "undefined" if check.shown is None else f"{words.figure(check.shown)} {check.unit}".strip(),
                f"{'≥' if check.comparison == '>=' else '≤'} {words.figure(check.threshold)} {check.unit}".strip(),
                check.rule,
                output.verdict_cell("ok" if check.passed else "FAILS", check.passed),
            )
            for check in checks
        ),
    )


def show_quality(tallies: Sequence[Tally]) -> None:
    table(
        ("Source", "Sensor", "Reason", "Action", "Values"),
        ((t.source, t.channel, t.code, t.action, number(t.count)) for t in tallies),
    )


def show_result(result: "Result") -> None:
    from enficc.report.words import Words

    if result.status == "error":
        say(f"Error: {result.reason}", "red", stderr=True)
        return
    how = "CREG 201 of 2017" if result.method == "creg-201" else f"model {result.model}"
    say(f"{result.name}: {result.technology}, {result.cen_mw:g} MW, {result.data_basis} data, {how}", "bold")
    if result.status == "rejected":
        say(f"Rejected: {result.reason}", "bold red")
    else:
        say(
            f"ENFICC          {number(result.enficc_kwh_day, 2 if result.yearly else 0)} "
            f"kWh/day{' (t = 1)' if result.yearly else ''}",
            "bold green",
        )
        binds = {name: "  ← binds" if result.binding == name else "" for name in ("critical_month", "cap")}
        say(
            f"Critical month  {result.critical_month}, "
            f"E_m {number(result.lowest_em_kwh_day)} kWh/day{binds['critical_month']}"
        )
        if result.cap_kwh_day is not None:
            say(f"Cap             {number(result.cap_kwh_day)} kWh/day at IHF {result.ihf:g}{binds['cap']}")
        if result.secondary_factor is not None:
            say(f"Factor          {result.secondary_factor:g}, for secondary data only; EDA is 0")
        elif eda := [month.eda_kwh_day for month in result.eda if month.eda_kwh_day is not None]:
            say(
                f"EDA             {number(min(eda))} to {number(max(eda))} kWh/day, "
                f"{result.eda[0].month} to {result.eda[-1].month}"
            )
        say(f"Series          {result.first_month} to {result.last_month}")
        for name, value in result.alternatives_kwh_day.items():
            say(f"{Words('en')(name)}: {number(value)} kWh/day")
    table(
        ("Year", "t", "From", "To", "K_med", "ENFICC kWh/day"),
        (
            (y.year, y.t, y.start_date, y.end_date, number(y.k_med, 4), number(y.enficc_kwh_day, 2))
            for y in result.yearly
        ),
    )
    show_checks(result.checks)
    show_quality(result.quality)
    output.findings(result.findings)


def show_auction(done: "Auction") -> None:
    from enficc.base.files import base_name
    from enficc.pipeline.result import kwh_day_per_mw
    from enficc.runs.auction import totals

    names = [outcome.result.plant_id or base_name(outcome.plant_file) for outcome in done.outcomes]
    rows: list[Sequence[object]] = [
        (
            name,
            output.verdict_cell(result.status, result.status == "ok"),
            number(result.enficc_kwh_day),
            result.critical_month,
            number(kwh_day_per_mw(result)),
            result.findings[0].code if result.reason else _remarks(result),
        )
        for name, result in zip(names, done.results, strict=True)
    ]
    cen_mw, enficc_kwh_day = totals(done.results)
    rows.append(
        (
            f"Total, {cen_mw:,.1f} MW",
            "",
            number(enficc_kwh_day),
            "",
            number(enficc_kwh_day / cen_mw if cen_mw else None),
            "",
        )
    )
    table(("Plant", "Status", "ENFICC kWh/day", "Critical", "Per MW", "Reason"), rows)
    for name, result in zip(names, done.results, strict=True):
        if result.reason:
            say(f"\n{name}: {result.reason}")


def _remarks(result: "Result") -> str:
    warnings = sum(finding.severity == "warning" and finding.code != "synthetic" for finding in result.findings)
    remarks = {
        "synthetic": result.synthetic,
        "cap binds": result.binding == "cap",
        f"× {result.secondary_factor}": result.secondary_factor,
        f"{warnings} warning{'s' * (warnings > 1)}": warnings,
    }
    return ", ".join(remark for remark, applies in remarks.items() if applies)
