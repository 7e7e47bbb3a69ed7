"""Commands that get a plant and its data ready."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from enficc.base.words import msg, shown, tr
from enficc.cli import options

_Force = Annotated[bool, typer.Option("--force", help="help.option.force")]


def _write_new(out: Path, text: str, force: bool) -> None:
    from enficc.base.errors import InputError
    from enficc.base.files import write_output

    if out.exists() and not force:
        raise InputError("out_exists", file=out)
    write_output(out, text.encode())


def init(
    technology: Annotated[Literal["wind", "solar"], typer.Argument(help="help.init.technology", show_default=False)],
    site: Annotated[list[str] | None, typer.Option("--site", metavar="FILE", help="help.init.site")] = None,
    secondary: Annotated[
        list[str] | None, typer.Option("--secondary", metavar="FILE", help="help.init.secondary")
    ] = None,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="help.init.out")] = Path("plant.yaml"),
    name: Annotated[str | None, typer.Option("--name", help="help.init.name")] = None,
    force: _Force = False,
) -> None:
    from enficc.cli import output
    from enficc.demo.starter import starter_text

    with output.reporting():
        text, findings = starter_text(name or out.stem, technology, site or [], secondary or [], out)
        _write_new(out, text, force)
    output.findings(findings, stderr=True)
    output.say(msg("written.starter", file=out, argument=f'"{out}"' if " " in str(out) else out))


def import_request(
    request: Annotated[str, typer.Argument(help="help.import.request", show_default=False)],
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="help.import.out")] = None,
    force: _Force = False,
) -> None:
    import sys

    from enficc.cli import output
    from enficc.plant.load import load_plant
    from enficc.plant.save import to_yaml

    with output.reporting():
        loaded = load_plant(request)
        text = to_yaml(loaded, out)
        if out is None:
            sys.stdout.write(text)
        else:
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
    from enficc.analysis.inspection import inspect_file
    from enficc.base.strict import validated
    from enficc.cli import output, result_views
    from enficc.cli.output import number, say
    from enficc.plant.document import parse_settings
    from enficc.readers.options import ReadOptions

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
    from enficc.analysis.readiness import readiness
    from enficc.base.errors import EXIT_REJECTED
    from enficc.cli import output, result_views
    from enficc.cli.output import number, say
    from enficc.pipeline.request import make_job
    from enficc.pipeline.result import Method
    from enficc.plant.load import load_plant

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
