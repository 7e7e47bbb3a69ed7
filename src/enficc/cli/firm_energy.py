"""The commands of the main job."""

from pathlib import Path
from typing import Annotated

import typer

from enficc.base.constants import DEFAULT_LAKE
from enficc.base.language import asked_language
from enficc.base.progress import Watcher, watched_by
from enficc.base.words import msg
from enficc.cli import options
from enficc.cli.service import Rehash


def run(
    plant: options.Plant,
    site: options.Site = None,
    secondary: options.Secondary = None,
    lake: options.Lake = DEFAULT_LAKE,
    model: options.Model = "xm",
    method: options.Method = "creg-2023",
    flow: Annotated[bool, typer.Option("--flow", help="help.run.flow")] = False,
    strict: options.Strict = False,
    as_json: options.Json = False,
) -> None:
    from enficc.base.errors import InputError
    from enficc.cli import output, progress, result_views
    from enficc.lake.lake import Lake
    from enficc.pipeline.result import Result, exit_status
    from enficc.runs import one_plant
    from enficc.runs.origins import lake_for_plant

    try:
        if flow:
            with progress.flow_display():
                from enficc.flows.plants import plant_flow

                result = plant_flow(plant, lake, model, method, site, secondary)
        else:
            with progress.display() as shown, watched_by(Watcher(shown.on_stage)):
                result = one_plant.run_plant(
                    plant,
                    lake_for_plant(lake, plant, [*(site or ()), *(secondary or ())]),
                    model=model,
                    method=method,
                    site=site or (),
                    secondary=secondary or (),
                ).result
    except InputError as error:
        result = getattr(error, "result", None) or one_plant.failure(error, Result(None, None, "error"))
    if as_json:
        output.print_json(result.to_dict())
        if result.reason:
            output.say(result_views.refusal_of(result), "red", stderr=True)
    else:
        result_views.show_result(result)
        if result.plant_id and result.run_id:
            output.say(msg("result.stored", location=f"{lake}/{Lake(lake).run_key(result.plant_id, result.run_id)}"))
    raise typer.Exit(exit_status([result], strict=strict))


def auction(
    directory: options.Directory,
    lake: options.Lake = DEFAULT_LAKE,
    scheduler: options.Scheduler = None,
    model: options.Model = "xm",
    method: options.Method = "creg-2023",
    strict: options.Strict = False,
    rehash: Rehash = False,
    as_json: options.Json = False,
) -> None:
    from enficc.cli import output, progress, result_views
    from enficc.pipeline.result import exit_status
    from enficc.runs.auction import plant_files_in

    with output.reporting(as_json, as_list=True):
        plant_files_in(directory)  # Before a server is started for nothing.
        with progress.flow_display():
            from enficc.flows.plants import auction_flow

            done = auction_flow(directory, lake, model, method, scheduler, rehash)
    for note in done.notes:
        output.note(note)
    if as_json:
        output.print_json([result.to_dict() for result in done.results])
    else:
        result_views.show_auction(done)
        output.say(msg("result.summary", location=done.summary_location))
    raise typer.Exit(exit_status(done.results, strict=strict))


def simulate(
    plant: options.Plant,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="help.simulate.out")],
    series: Annotated[list[str] | None, typer.Option("--series", metavar="FILE", help="help.simulate.series")] = None,
    model: options.Model = "xm",
) -> None:
    from enficc.base import files
    from enficc.base.errors import InputError
    from enficc.cli import output
    from enficc.lake.lake import parquet_bytes
    from enficc.pipeline import model_alone
    from enficc.plant.inputs import inputs_of
    from enficc.plant.load import load_plant

    with output.reporting():
        if out.suffix.lower() not in (".csv", ".parquet"):
            raise InputError("out_unusable.table_suffix", file=out)
        loaded = load_plant(plant)
        inputs_of(loaded, series or []).require_apart(out)
        energy, findings = model_alone.simulate(loaded, series or [], model)
        as_csv = out.suffix.lower() == ".csv"
        files.write_output(
            out, energy.write_csv(datetime_format="%Y-%m-%d %H:%M").encode() if as_csv else parquet_bytes(energy)
        )
    output.findings(findings, stderr=True)
    output.say(msg("result.simulated", value=energy["energy_kwh"].sum(), hours=energy.height, file=out))


def demo(
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="help.demo.out")] = Path("enficc-demo"),
    language: options.Language = "en",
) -> None:
    from enficc.base.errors import EXIT_REJECTED
    from enficc.cli import output, progress, result_views
    from enficc.demo.plants import write_plants
    from enficc.lake.lake import Lake
    from enficc.pipeline.result import exit_status
    from enficc.reports.pages import write_pages

    plants, lake = out / "plants", str(out / "lake")
    with output.reporting():
        for path in write_plants(plants):
            output.note(msg("demo_run.kept", file=path))
        with progress.flow_display():
            from enficc.flows.plants import auction_flow

            done = auction_flow(str(plants), lake)
        pages = write_pages(Lake(lake), done.results, out / "reports", asked_language() or language)
    output.say(msg("demo_run.heading"), "bold")
    result_views.show_auction(done)
    output.say(msg("demo_run.places", reports=pages[-1], lake=lake, plants=plants))
    status = exit_status(done.results)
    raise typer.Exit(0 if status == EXIT_REJECTED else status)
