"""Commands that get a plant and its data ready."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from enficc.cli import options

_Force = Annotated[bool, typer.Option("--force", help="help.option.force")]


def _write_new(out: Path, text: str, force: bool) -> None:
    from enficc.base.errors import InputError
    from enficc.base.files import write_output

    if out.exists() and not force:
        raise InputError(f"{out} exists already. Choose another name with --out, or add --force.")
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
    from enficc.base.collector import Collector
    from enficc.cli import output
    from enficc.demo.starter import starter_for

    evidence = Collector()
    with output.reporting():
        _write_new(out, starter_for(name or out.stem, technology, site or [], secondary or [], out, evidence), force)
    output.findings(evidence.findings, stderr=True)
    argument = f'"{out}"' if " " in str(out) else out
    output.say(
        f"Wrote {out}. Put your location, capacity and equipment in place of its examples, then: "
        f"enficc check {argument}"
    )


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
            output.say(f"Wrote {out}")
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
    from enficc.cli import output, views
    from enficc.cli.output import number, say
    from enficc.plant.document import parse_settings
    from enficc.readers.options import ReadOptions

    with output.reporting(as_json):
        found = inspect_file(file, validated(ReadOptions, parse_settings(settings or [])))
    if as_json:
        return output.print_json(found)
    steps = " and ".join(f"{step:g}" for step in (found.step_minutes, *found.other_steps_minutes))
    say(f"{found.file}: {found.format}, {found.rows:,} rows", "bold")
    say(f"Step    {steps} minutes, stamped at UTC{found.utc_offset_h:+g}")
    say(f"Period  {found.start:%Y-%m-%d %H:%M} to {found.end:%Y-%m-%d %H:%M}, at UTC-5")
    gaps = found.gaps
    say(
        f"Gaps    {gaps.count:,}"
        + (
            f", of {gaps.missing_hours:,.1f} hours in all; the longest is {gaps.longest_hours:,.1f}"
            if gaps.count
            else ""
        )
    )
    output.table(
        ("Variable", "Column", "Height m", "Stamp", "Unit in file", "Count", "Mean", "Min", "Max", "Unit"),
        (
            (
                v.variable,
                v.column,
                number(v.height_m),
                v.label,
                v.unit_in_file,
                number(v.count),
                *(number(x, 2) for x in (v.mean, v.minimum, v.maximum)),
                v.unit,
            )
            for v in found.variables
        ),
    )
    views.show_quality(found.quality)
    output.findings(found.findings, notes=True)


def check(
    plant: options.Plant, site: options.Site = None, secondary: options.Secondary = None, as_json: options.Json = False
) -> None:
    from enficc.analysis.readiness import readiness
    from enficc.base.errors import EXIT_REJECTED
    from enficc.cli import output, views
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
        say(f"{found.name}: the {found.data_basis} data are {'not enough yet' if found.missing else 'ready'}.", "bold")
        for obstacle in found.missing:
            say(f"- {obstacle}", "red")
        output.table(
            ("Source", "Variable", "From", "To", "Valid hours", "%"),
            (
                (
                    c.source,
                    c.variable,
                    c.first and c.first.date(),
                    c.last and c.last.date(),
                    number(c.valid_hours),
                    c.valid_pct,
                )
                for c in found.coverage
            ),
        )
        views.show_checks(found.checks)
        views.show_quality(found.quality)
        output.findings(found.findings)
    raise typer.Exit(EXIT_REJECTED if found.missing else 0)
