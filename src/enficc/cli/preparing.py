"""Commands that get a plant and its data ready."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from enficc.base.words import Message, msg, shown, tr
from enficc.cli import options

_Force = Annotated[bool, typer.Option("--force", help="help.option.force")]


def _refuse_existing(out: Path, force: bool) -> None:
    from enficc.base.errors import InputError

    if out.exists() and not force:
        raise InputError("out_exists", file=out)


def _write_new(out: Path, text: str, force: bool) -> None:
    from enficc.base.files import write_output

    _refuse_existing(out, force)
    write_output(out, text.encode())


def _option(flag: str, metavar: str, help_key: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help_key)


def _ask(question: Message) -> str:
    from enficc.cli import output

    output.say(question, stderr=True)
    return str(typer.prompt(">", default="", show_default=False, prompt_suffix=" ", err=True))


def _in_a_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stderr.isatty())


def init(
    technology: Annotated[Literal["wind", "solar"], typer.Argument(help="help.init.technology", show_default=False)],
    site: Annotated[list[str] | None, typer.Option("--site", metavar="FILE", help="help.init.site")] = None,
    secondary: Annotated[
        list[str] | None, typer.Option("--secondary", metavar="FILE", help="help.init.secondary")
    ] = None,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="help.init.out")] = Path("plant.yaml"),
    name: Annotated[str | None, typer.Option("--name", help="help.init.name")] = None,
    force: _Force = False,
    at: Annotated[str | None, _option("--at", "LAT,LON", "help.init.at")] = None,
    elevation_m: Annotated[str | None, _option("--elevation-m", "M", "help.init.elevation_m")] = None,
    cen_mw: Annotated[str | None, _option("--cen-mw", "MW", "help.init.cen_mw")] = None,
    module: Annotated[str | None, _option("--module", "FILE", "help.init.module")] = None,
    inverter: Annotated[str | None, _option("--inverter", "FILE", "help.init.inverter")] = None,
    dc_ac: Annotated[str | None, _option("--dc-ac", "RATIO", "help.init.dc_ac")] = None,
    noct_c: Annotated[str | None, _option("--noct-c", "°C", "help.init.noct_c")] = None,
    mounting: Annotated[str | None, _option("--mounting", "KIND", "help.init.mounting")] = None,
    tilt_deg: Annotated[str | None, _option("--tilt-deg", "°", "help.init.tilt_deg")] = None,
    azimuth_deg: Annotated[str | None, _option("--azimuth-deg", "°", "help.init.azimuth_deg")] = None,
    turbine: Annotated[str | None, _option("--turbine", "FILE", "help.init.turbine")] = None,
    layout: Annotated[str | None, _option("--layout", "FILE", "help.init.layout")] = None,
    crs: Annotated[str | None, _option("--crs", "EPSG", "help.init.crs")] = None,
    hub_height_m: Annotated[str | None, _option("--hub-height-m", "M", "help.init.hub_height_m")] = None,
    rotor_diameter_m: Annotated[str | None, _option("--rotor-diameter-m", "M", "help.init.rotor_diameter_m")] = None,
    settings: Annotated[list[str] | None, _option("--set", "'KEY: VALUE'", "help.init.set")] = None,
) -> None:
    from enficc.base.files import absolute
    from enficc.base.outputs import Inputs
    from enficc.cli import output
    from enficc.scaffold.brief import Brief, given_in
    from enficc.scaffold.starter import starter_text

    flags = {
        "at": at,
        "elevation_m": elevation_m,
        "cen_mw": cen_mw,
        "module": module,
        "inverter": inverter,
        "dc_ac": dc_ac,
        "noct_c": noct_c,
        "mounting": mounting,
        "tilt_deg": tilt_deg,
        "azimuth_deg": azimuth_deg,
        "turbine": turbine,
        "layout": layout,
        "crs": crs,
        "hub_height_m": hub_height_m,
        "rotor_diameter_m": rotor_diameter_m,
    }
    weather = (site or [], secondary or [])
    with output.reporting():
        inputs = Inputs(series=[absolute(path) for paths in weather for path in paths])
        inputs.require_apart(out)
        _refuse_existing(out, force)
        brief = Brief(given_in(flags, settings or []), out, _ask if _in_a_terminal() else None)
        # With only weather it writes the example around it, as scripts expect, and asks nothing.
        if brief.given or (not any(weather) and brief.asks_for_a_place()):
            from enficc.scaffold.designed_plant import designed_text
            from enficc.scaffold.interview import ask_for_weather, until_it_holds

            if not any(weather) and brief.ask is not None:
                weather = ask_for_weather(brief, technology)
                Inputs(series=[absolute(path) for paths in weather for path in paths]).require_apart(out)
            (text, findings), brief = until_it_holds(brief, partial(designed_text, name, technology, *weather))
        else:
            text, findings = starter_text(name, technology, *weather, out)
        Inputs(other_files=brief.files_named).require_apart(out)
        _write_new(out, text, force)
    output.findings(findings, notes=bool(brief.given), stderr=True)
    argument = f'"{out}"' if " " in str(out) else out
    if not brief.given:
        output.say(msg("written.starter", file=out, argument=argument))
    else:
        output.say(msg("init_wrote.ready" if any(weather) else "init_wrote.no_weather", file=out, argument=argument))


def import_request(
    request: Annotated[str, typer.Argument(help="help.import.request", show_default=False)],
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="help.import.out")] = None,
    force: _Force = False,
) -> None:
    from enficc.cli import output
    from enficc.plant.inputs import inputs_of
    from enficc.plant.load import load_plant
    from enficc.plant.save import to_yaml

    with output.reporting():
        loaded = load_plant(request)
        text = to_yaml(loaded, out)
        if out is None:
            sys.stdout.write(text)
        else:
            inputs_of(loaded).require_apart(out)
            _write_new(out, text, force)
            output.say(msg("written.file", file=out))
    output.findings(loaded.findings, stderr=True)


def inspect(
    file: Annotated[str, typer.Argument(help="help.inspect.file", show_default=False)],
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="'KEY: VALUE'", help="help.inspect.set"),
    ] = None,
    as_json: options.Json = False,
) -> None:
    from enficc.base.strict import validated
    from enficc.cli import output, result_views
    from enficc.cli.output import number, say
    from enficc.plant.document import parse_settings
    from enficc.readers.options import ReadOptions
    from enficc.scaffold.inspection import inspect_file

    with output.reporting(as_json):
        found = inspect_file(file, validated(ReadOptions, parse_settings(settings or [])))
    if as_json:
        return output.print_json(found)
    formats = " + ".join(output.code_cell(f"file_format.{name}") for name in found.format.split(" + "))
    steps = (found.step_minutes, *found.other_steps_minutes)
    say(msg("inspected.heading", file=found.file, format=formats, rows=found.rows), "bold")
    say(msg("inspected.step", minutes=steps, utc_offset_h=found.utc_offset_h))
    say(msg("inspected.period", start=found.start, end=found.end))
    gaps = found.gaps
    key = "inspected.gaps" if gaps.count else "inspected.no_gaps"
    say(msg(key, gaps=gaps.count, hours=gaps.missing_hours, longest=gaps.longest_hours))
    output.table(
        (
            tr("header.variable"),
            tr("header.column"),
            tr("header.height"),
            tr("header.stamp"),
            tr("header.unit_in_file"),
            tr("header.count"),
            tr("header.mean"),
            tr("header.min"),
            tr("header.max"),
            tr("header.unit"),
        ),
        (
            (
                shown(v.variable, "term"),
                v.column,
                number(v.height_m),
                output.code_cell(f"stamp_at.{v.label}"),
                v.unit_in_file,
                number(v.count),
                *(number(x, 2) for x in (v.mean, v.minimum, v.maximum)),
                v.unit,
            )
            for v in found.variables
        ),
    )
    result_views.show_quality(found.quality)
    output.findings(found.findings, notes=True)


def check(
    plant: options.Plant, site: options.Site = None, secondary: options.Secondary = None, as_json: options.Json = False
) -> None:
    from enficc.base.errors import EXIT_REJECTED
    from enficc.cli import output, result_views
    from enficc.cli.output import number, say
    from enficc.pipeline.request import make_job
    from enficc.pipeline.result import Method
    from enficc.plant.load import load_plant
    from enficc.scaffold.readiness import readiness

    with output.reporting(as_json):
        loaded = load_plant(plant)
        method: Method = "creg-2023" if loaded.plant.wind or loaded.plant.solar else "creg-201"
        found = readiness(make_job(loaded, method=method, site=site or (), secondary=secondary or ()))
    if as_json:
        output.print_json(found)
    else:
        basis = msg(f"result.basis.{found.data_basis}")
        say(msg("checked.not_yet" if found.missing else "checked.ready", name=found.name, basis=basis), "bold")
        for obstacle in found.missing:
            say(f"- {shown(obstacle)}", "red")
        output.table(
            (
                tr("header.source"),
                tr("header.variable"),
                tr("header.from"),
                tr("header.to"),
                tr("header.valid_hours"),
                "%",
            ),
            (
                (
                    c.source,
                    shown(c.variable, "term"),
                    shown(c.first, "date"),
                    shown(c.last, "date"),
                    number(c.valid_hours),
                    number(c.valid_pct, 1),
                )
                for c in found.coverage
            ),
        )
        result_views.show_checks(found.checks)
        result_views.show_quality(found.quality)
        output.findings(found.findings)
    raise typer.Exit(EXIT_REJECTED if found.missing else 0)
