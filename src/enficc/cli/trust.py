"""Commands that show how far a figure can be trusted."""

from typing import Annotated

import typer

from enficc.cli import options


def explain(
    plant: options.Plant, site: options.Site = None, secondary: options.Secondary = None, as_json: options.Json = False
) -> None:
    from enficc.analysis.explain import explain as explain_run
    from enficc.analysis.study import study
    from enficc.cli import output
    from enficc.cli.output import number
    from enficc.report.words import Words

    with output.reporting(as_json):
        found = explain_run(study(plant, site=site or (), secondary=secondary or ()))
    if as_json:
        return output.print_json(found)
    official, physical = found.xm_enficc_kwh_day, found.physical_enficc_kwh_day

    def share(change: float, of: float) -> str:
        return f"{100 * change / of:+.2f} %" if of and change else ""

    output.say(f"{found.name}: ENFICC is {official:,} kWh/day by model xm, and {physical:,} by model physical.", "bold")
    steps = [
        (
            f"+ {s.switch}",
            f"{s.change_kwh_day:+,}",
            share(s.change_kwh_day, official),
            number(s.enficc_kwh_day),
            s.critical_month,
        )
        for s in found.steps
    ]
    total = ("physical", f"{physical - official:+,}", share(physical - official, official), number(physical), "")
    output.table(
        ("Switch", "Change", "Of xm", "ENFICC kWh/day", "Critical"),
        [("xm", "", "", number(official), ""), *steps, total],
    )
    chains = []
    for losses in (found.xm_losses, found.physical_losses):
        before = [losses[0].mean_kwh_day, *(loss.mean_kwh_day for loss in losses)]
        chains.append(
            {
                loss.step: (number(loss.mean_kwh_day), share(loss.mean_kwh_day - was, was))
                for loss, was in zip(losses, before, strict=False)
            }
        )
    rows = [(Words("en")(step, "steps"), *chains[0].get(step, ("", "")), *cells) for step, cells in chains[1].items()]
    output.table(("Mean kWh/day after", "xm", "", "physical", ""), rows)
    output.findings(found.findings)


def backtest(
    plant: options.Plant,
    site: options.Site = None,
    secondary: options.Secondary = None,
    model: options.Model = "xm",
    as_json: options.Json = False,
) -> None:
    from enficc.analysis.backtest import backtest as run_backtest
    from enficc.analysis.study import study
    from enficc.cli import output

    with output.reporting(as_json):
        done = study(plant, model=model, site=site or (), secondary=secondary or ())
        errors = run_backtest(done)
    warnings = [finding for finding in done.result.findings if finding.severity != "info"]
    if as_json:
        return output.print_json({"plant_id": done.result.plant_id, "methods": errors, "findings": warnings})
    output.say(
        f"{done.result.name}: each of {len(errors[0].error_pct_by_month)} measured months, predicted without it.",
        "bold",
    )
    output.table(
        ("Method", "RMS error", "Mean", "Worst", ""),
        (
            (
                e.method,
                f"{e.rms_error_pct:.1f} %",
                f"{e.mean_error_pct:+.1f} %",
                f"{e.worst_error_pct:+.1f} %",
                "in use" * e.in_use,
            )
            for e in errors
        ),
    )
    output.findings(warnings)


def risk(
    plant: options.Plant,
    site: options.Site = None,
    secondary: options.Secondary = None,
    model: options.Model = "xm",
    obligation: Annotated[
        float | None,
        typer.Option("--obligation", metavar="KWH_DAY", parser=options.amount, help="help.risk.obligation"),
    ] = None,
    trials: Annotated[int, typer.Option("--trials", min=100, max=50_000, help="help.risk.trials")] = 2000,
    seed: Annotated[int, typer.Option("--seed", min=0, help="help.risk.seed")] = 0,
    as_json: options.Json = False,
) -> None:
    from enficc.analysis.risk import assess_risk
    from enficc.analysis.study import study
    from enficc.cli import output
    from enficc.cli.output import number, say

    with output.reporting(as_json):
        found = assess_risk(
            study(plant, model=model, site=site or (), secondary=secondary or ()), obligation, trials, seed
        )
    if as_json:
        return output.print_json(found)

    def percent(chance: float | None) -> str:
        return "" if chance is None else f"{100 * chance:.1f} %"

    say(f"{found.name}: ENFICC {number(found.enficc_kwh_day)} kWh/day by model {found.model}", "bold")
    if (spread := found.range) is not None:
        say(
            f"Had all the years been measured: P90 {spread.p90_kwh_day:,}, P50 {spread.p50_kwh_day:,}, "
            f"P10 {spread.p10_kwh_day:,} kWh/day."
        )
        say("P90 is the low value: nine trials in ten exceed it.", "dim")
    short = found.shortfall
    say(
        f"Chance that a future year has a month under {number(short.obligation_kwh_day)} kWh/day: "
        f"{percent(short.chance_in_a_year)}."
    )
    output.table(
        ("Closest months", "E_m kWh/day", "Above critical %", "Chance of being critical"),
        (
            (m.month, number(m.em_kwh_day), number(m.above_critical_pct, 1), percent(m.chance_of_being_critical))
            for m in found.closest_months
        ),
    )
    if found.worth_of_measuring:
        say("\nA year on site that passes the Pearson check lifts the factor of article 13:")
    output.table(
        ("If the site's resource is", "ENFICC kWh/day", "Gain", "Mean EDA"),
        (
            (
                f"{w.resource_change_pct:+d} %",
                number(w.enficc_kwh_day),
                f"{w.gain_kwh_day:+,}",
                number(w.mean_eda_kwh_day),
            )
            for w in found.worth_of_measuring
        ),
    )
    say(f"\nMethod: {found.method}\nLeft out: {found.left_out}", "dim")
    output.findings(found.findings)


def audit(
    plant: options.Plant,
    declared: Annotated[list[str], typer.Option("--declared", metavar="FILE", help="help.audit.declared")],
    site: options.Site = None,
    secondary: options.Secondary = None,
    as_json: options.Json = False,
) -> None:
    from enficc.analysis.audit import TOLERANCE
    from enficc.analysis.audit import audit as audit_run
    from enficc.analysis.study import study
    from enficc.cli import output
    from enficc.cli.output import number, say

    with output.reporting(as_json):
        found = audit_run(study(plant, site=site or (), secondary=secondary or ()), declared)
    if as_json:
        return output.print_json(found)
    say(
        f"{found.name}: {found.discrepant_months} of {len({month.month for month in found.months})} months differ.",
        "bold",
    )
    say(
        f"ENFICC on the rebuilt series   {number(found.rebuilt_enficc_kwh_day)} kWh/day, {found.rebuilt_critical_month}"
    )
    apart = "" if found.difference_pct is None else f" ({found.difference_pct:+.2f} %)"
    say(
        f"ENFICC on the declared series  {number(found.declared_enficc_kwh_day)} kWh/day, "
        f"{found.declared_critical_month}{apart}"
    )
    discrepant = [month for month in found.months if month.discrepant]
    worst = sorted(discrepant, key=lambda month: -month.rms_difference / TOLERANCE[month.variable])[:24]
    output.table(
        ("Series", "Month", "Variable", "Rebuilt", "Declared", "Difference", "Hourly RMS", "Unit"),
        (
            (
                m.series,
                m.month,
                m.variable,
                *(number(x, 2) for x in (m.rebuilt_mean, m.declared_mean, m.mean_difference, m.rms_difference)),
                m.unit,
            )
            for m in discrepant
            if m in worst
        ),
    )
    if len(discrepant) > len(worst):
        say(f"These are the largest {len(worst)} of {len(discrepant)}; --json lists every month and variable.")
    say("\nThe tolerances are enficc defaults, not the CNO's: see docs/trust.md.", "dim")
    output.findings(found.findings)
