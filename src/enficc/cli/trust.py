"""Commands that show how far a figure can be trusted."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.words import msg, shown, tr
from enficc.cli import options

if TYPE_CHECKING:
    from enficc.uncertainty.el_nino import ElNino

PlantOrRun = Annotated[str, typer.Argument(help="help.study.plant", show_default=False)]


def _if_given(context: typer.Context, model: Literal["xm", "physical"]) -> Literal["xm", "physical"] | None:
    """A stored run keeps its own model unless --model was typed."""
    source = context.get_parameter_source("model")
    return None if source is None or source.name == "DEFAULT" else model


def explain(
    plant: PlantOrRun,
    site: options.Site = None,
    secondary: options.Secondary = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    from enficc.cli import output
    from enficc.cli.output import number
    from enficc.reports.formats import label
    from enficc.runs.study import study
    from enficc.uncertainty.explain import explain as explain_run

    with output.reporting(as_json):
        found = explain_run(study(plant, lake=lake, model="xm", site=site or (), secondary=secondary or ()))
    if as_json:
        return output.print_json(found)
    official, physical = found.xm_enficc_kwh_day, found.physical_enficc_kwh_day

    def share(change: float, of: float) -> str:
        return output.percent(100 * change / of, "+.2f") if of and change else ""

    output.say(msg("explained.heading", name=found.name, xm=official, physical=physical), "bold")
    steps = [
        (
            f"+ {s.switch}",
            "—" if s.not_given else shown(s.change_kwh_day, "+,"),
            share(s.change_kwh_day, official),
            number(s.enficc_kwh_day),
            shown(s.critical_month, "month"),
        )
        for s in found.steps
    ]
    total = ("physical", shown(physical - official, "+,"), share(physical - official, official), number(physical), "")
    output.table(
        (tr("header.switch"), tr("header.change"), tr("header.of_xm"), tr("header.enficc"), tr("header.critical")),
        [("xm", "", "", number(official), ""), *steps, total],
    )
    for step in found.steps:
        lacking = f": {step.not_given.text()}" if step.not_given else ""
        output.say(f"{step.switch}: {label(f'page.switch.{step.switch}')}{lacking}", "dim")
    chains = []
    for losses in (found.xm_losses, found.physical_losses):
        before = [losses[0].mean_kwh_day, *(loss.mean_kwh_day for loss in losses)]
        chains.append(
            {
                loss.step: (number(loss.mean_kwh_day), share(loss.mean_kwh_day - was, was))
                for loss, was in zip(losses, before, strict=False)
            }
        )
    rows = [(label(f"step.{step}"), *chains[0].get(step, ("", "")), *cells) for step, cells in chains[1].items()]
    output.table((tr("header.mean_after"), "xm", "", "physical", ""), rows)
    output.findings(found.findings)


def backtest(
    context: typer.Context,
    plant: PlantOrRun,
    site: options.Site = None,
    secondary: options.Secondary = None,
    model: options.Model = "xm",
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    from enficc.cli import output
    from enficc.runs.study import study
    from enficc.uncertainty.backtest import backtest as run_backtest

    with output.reporting(as_json):
        done = study(plant, lake=lake, model=_if_given(context, model), site=site or (), secondary=secondary or ())
        errors = run_backtest(done)
    warnings = [finding for finding in done.result.findings if finding.severity != "info"]
    if as_json:
        return output.print_json({"plant_id": done.result.plant_id, "methods": errors, "findings": warnings})
    output.say(msg("backtested.heading", name=done.result.name, months=len(errors[0].error_pct_by_month)), "bold")
    output.table(
        (tr("header.method"), tr("header.rms_error"), tr("header.mean"), tr("header.worst"), ""),
        (
            (
                e.method,
                output.percent(e.rms_error_pct),
                output.percent(e.mean_error_pct, "+.1f"),
                output.percent(e.worst_error_pct, "+.1f"),
                tr("backtested.in_use") if e.in_use else "",
            )
            for e in errors
        ),
    )
    output.findings(warnings)


def risk(
    context: typer.Context,
    plant: PlantOrRun,
    site: options.Site = None,
    secondary: options.Secondary = None,
    model: options.Model = "xm",
    obligation: Annotated[
        float | None,
        typer.Option("--obligation", metavar="KWH_DAY", parser=options.amount, help="help.risk.obligation"),
    ] = None,
    trials: Annotated[int, typer.Option("--trials", min=100, max=50_000, help="help.risk.trials")] = 2000,
    seed: Annotated[int, typer.Option("--seed", min=0, help="help.risk.seed")] = 0,
    oni: Annotated[str | None, typer.Option("--oni", metavar="FILE", help="help.risk.oni")] = None,
    price: Annotated[
        float | None, typer.Option("--price", metavar="USD_PER_MWH", parser=options.amount, help="help.risk.price")
    ] = None,
    exchange_rate: Annotated[
        float | None,
        typer.Option("--exchange-rate", metavar="COP_PER_USD", parser=options.amount, help="help.risk.exchange_rate"),
    ] = None,
    bias: Annotated[
        float | None, typer.Option("--bias", metavar="PCT", parser=options.amount, help="help.risk.bias")
    ] = None,
    scarcity_days: Annotated[
        int | None, typer.Option("--scarcity-days", metavar="N", help="help.risk.scarcity_days")
    ] = None,
    scarcity_months: Annotated[
        str | None, typer.Option("--scarcity-months", metavar="12-3", help="help.risk.scarcity_months")
    ] = None,
    scarcity_excess: Annotated[
        float | None,
        typer.Option(
            "--scarcity-excess", metavar="USD_PER_MWH", parser=options.amount, help="help.risk.scarcity_excess"
        ),
    ] = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    from enficc.cli import output
    from enficc.cli.offer_view import show_offer, show_worth
    from enficc.cli.output import number, say
    from enficc.physics.enso import SHIPPED
    from enficc.runs.study import study
    from enficc.uncertainty.oceanic_nino_index import read_index
    from enficc.uncertainty.risk import assess_risk

    with output.reporting(as_json):
        episodes = SHIPPED if oni is None else read_index(oni)
        done = study(plant, lake=lake, model=_if_given(context, model), site=site or (), secondary=secondary or ())
        given = {
            "price": price,
            "exchange_rate": exchange_rate,
            "bias": bias,
            "scarcity_days": scarcity_days,
            "scarcity_months": scarcity_months,
            "scarcity_excess": scarcity_excess,
        }
        terms = done.job.plant.offer.with_arguments(given, as_flags=True)
        found = assess_risk(done, obligation, trials, seed, episodes, terms)
    if as_json:
        return output.print_json(found.to_dict())

    def percent(chance: float | None) -> str:
        return "" if chance is None else output.percent(100 * chance)

    say(msg("risk_view.heading", name=found.name, value=found.enficc_kwh_day, model=found.model), "bold")
    if (spread := found.range) is not None:
        say(msg("risk_view.range", p90=spread.p90_kwh_day, p50=spread.p50_kwh_day, p10=spread.p10_kwh_day))
        say(msg("risk_view.no_width" if spread.p90_kwh_day == spread.p10_kwh_day else "risk_view.p90"), "dim")
    short = found.shortfall
    say(msg("risk_view.shortfall", threshold=short.obligation_kwh_day, chance=percent(short.chance_in_a_year)))
    output.table(
        (tr("header.closest_months"), tr("header.em"), tr("header.above_critical"), tr("header.chance_critical")),
        (
            (
                shown(m.month, "month"),
                number(m.em_kwh_day),
                number(m.above_critical_pct, 1),
                percent(m.chance_of_being_critical),
            )
            for m in found.closest_months
        ),
    )
    _show_phases(found.el_nino)
    show_worth(found.worth_of_measuring)
    say(msg("risk_view.method", method=found.method, left_out=found.left_out), "dim")
    if found.offer is not None:
        show_offer(found.offer)
    output.findings(found.findings)


def _show_phases(found: "ElNino") -> None:
    from enficc.cli import output

    headings = ("phase", "months", "episodes", "mean", "against_usual", "lowest", "lowest_month")
    output.table(
        [tr(f"enso_heading.{name}") for name in headings],
        (
            (
                tr(f"enso_phase.{one.phase}"),
                one.months,
                one.episodes,
                output.number(one.mean_em_kwh_day),
                output.percent(one.against_usual_pct, "+.1f"),
                output.number(one.lowest_em_kwh_day),
                shown(one.lowest_month, "month"),
            )
            for one in found.phases
        ),
    )
    output.say()
    output.say(msg("list.sentences", parts=found.summary))
    output.say()


def audit(
    plant: PlantOrRun,
    declared: Annotated[list[str], typer.Option("--declared", metavar="FILE", help="help.audit.declared")],
    site: options.Site = None,
    secondary: options.Secondary = None,
    lake: options.Lake = DEFAULT_LAKE,
    as_json: options.Json = False,
) -> None:
    from enficc.audit.declared_series import TOLERANCE
    from enficc.audit.declared_series import audit as audit_run
    from enficc.cli import output
    from enficc.cli.output import number, say
    from enficc.runs.study import study

    with output.reporting(as_json):
        found = audit_run(study(plant, lake=lake, model="xm", site=site or (), secondary=secondary or ()), declared)
    if as_json:
        return output.print_json(found)
    months = len({month.month for month in found.months})
    say(msg("audited.heading", name=found.name, differing=found.discrepant_months, total=months), "bold")
    say(msg("audited.rebuilt", value=found.rebuilt_enficc_kwh_day, month=found.rebuilt_critical_month))
    apart = "" if found.difference_pct is None else f" ({output.percent(found.difference_pct, '+.2f')})"
    say(tr("audited.declared", value=found.declared_enficc_kwh_day, month=found.declared_critical_month) + apart)
    discrepant = [month for month in found.months if month.discrepant]
    worst = sorted(discrepant, key=lambda month: -month.rms_difference / TOLERANCE[month.variable])[:24]
    output.table(
        (
            tr("header.series"),
            tr("header.month"),
            tr("header.variable"),
            tr("header.rebuilt"),
            tr("header.declared"),
            tr("header.difference"),
            tr("header.hourly_rms"),
            tr("header.unit"),
        ),
        (
            (
                m.series,
                shown(m.month, "month"),
                shown(m.variable, "term"),
                *(number(x, 2) for x in (m.rebuilt_mean, m.declared_mean, m.mean_difference, m.rms_difference)),
                m.unit,
            )
            for m in discrepant
            if m in worst
        ),
    )
    if len(discrepant) > len(worst):
        say(msg("audited.largest", listed=len(worst), total=len(discrepant)))
    say(msg("audited.tolerances"), "dim")
    output.findings(found.findings)
