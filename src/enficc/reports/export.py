"""The papers to file: CREG's Formatos, XM's request with its series, and a results workbook in XM's layout."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from enficc.base import files
from enficc.base.channels import COLUMN, Variable
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.lake.lake import parquet_bytes
from enficc.pipeline.computation import Computation
from enficc.plant.masts import Target
from enficc.plant.schema import slug
from enficc.reports.runnable_request import FILED_DECIMALS, MONTHLY_TOLERANCE, FiledSeries, runnable_request
from enficc.reports.summaries import plant_summary
from enficc.reports.workbooks import Line, Summary, workbook_bytes
from enficc.rules.firm_energy import LEGAL_SECONDARY_FACTOR, XM_SOLAR_SECONDARY_FACTOR
from enficc.series.hourly import TEN_MINUTES_S, direction_of, has
from enficc.series.prepare import Prepared

REQUEST_FILE = "xm-request.json"

_FORMATO_HEADERS: dict[Variable, str] = {
    "wind_speed": "Velocidad del viento (m/s)",
    "wind_direction": "Dirección del viento [Grados relativos al norte geográfico]",
    "ghi": "GHI [kWh/m2]",
    "temp_air": "TA [°C]",
    "pressure": "Presión atmosférica [hPa]",
}
_XM_HEADERS: dict[Variable, str] = {
    "wind_speed": "VelocidadViento",
    "wind_direction": "DireccionViento",
    "ghi": "Ghi",
    "temp_air": "Ta",
    "pressure": "PresionAtmosferica",
}
_TIME = pl.col("time").dt
_PARTS = (_TIME.year(), _TIME.month(), _TIME.day(), _TIME.hour(), _TIME.minute())
_PART_NAMES = ("Año", "Mes", "Día", "Hora", "Minuto")


def _time_parts(count: int, names: tuple[str, ...] = _PART_NAMES) -> list[pl.Expr]:
    return [part.alias(name) for part, name in zip(_PARTS[:count], names, strict=False)]


def _in_filed_units(variable: Variable) -> pl.Expr:
    values = pl.col(COLUMN[variable])
    return (values / 1000).round(FILED_DECIMALS + 3) if variable == "ghi" else values.round(FILED_DECIMALS)


def papers_of(done: Computation) -> tuple[dict[str, bytes], list[Finding]]:
    """Each file's content by its name; a warning for each paper that cannot be written, and notes on the request."""
    exporter, series = _Exporter(done), done.job.plant.series
    papers, findings = dict(exporter.formatos()), []
    if series.basis == "declared" and series.has_site_data:
        findings.append(warning("no_site_formato"))
    # A routine note in a run, but it decides where these papers may be filed.
    findings += [
        Finding.of(found.said, "warning")
        for found in done.result.findings
        if found.code == "not_december_to_november" and found.severity != "warning"
    ]
    request, about_request = request_of(done)
    summary = plant_summary(done.result)
    lines = [*summary.lines, *(Line(REQUEST_FILE, finding.text()) for finding in about_request)]
    results = exporter.workbook(exporter.results(), summary._replace(lines=lines))
    return papers | request | {"resultados.xlsx": results}, findings + about_request


def request_of(done: Computation) -> tuple[dict[str, bytes], list[Finding]]:
    """XM's request and its series, with every imported value written out. Nothing, if its calculator cannot run it."""
    exporter, plant = _Exporter(done), done.job.plant.model_copy(update={"ihf": done.result.ihf})
    series = exporter.filed_series()
    try:
        request = runnable_request(plant, series)
    except InputError as error:
        return {}, [warning("no_xm_request", problem=error.said)]
    papers = {REQUEST_FILE: json.dumps(request.content, indent=1, ensure_ascii=False).encode()}
    papers |= {one.file_name: exporter.xm_series(one.frame) for one in series}
    return papers, [*request.changes, *_what_xm_prints(done, request.printed_enficc_kwh_day)]


def earlier_request(done: Computation, papers: Collection[str], folder: Path) -> list[Finding]:
    """A warning where this export has no request, and one that is not its input could be filed with its papers."""
    path = folder / REQUEST_FILE
    is_input = files.absolute(str(path)) in [file.location for file in done.job.inputs]
    if REQUEST_FILE in papers or is_input or not path.exists():
        return []
    return [warning("earlier_request_left", file=path)]


def _what_xm_prints(done: Computation, printed_kwh_day: int) -> list[Finding]:
    result = done.result
    if printed_kwh_day == result.enficc_kwh_day:
        return []
    facts = {"value": printed_kwh_day, "own": result.enficc_kwh_day, "factor": result.secondary_factor}
    if result.secondary_factor is not None and result.technology == "solar":
        return [note("xm_will_print.solar", theirs=XM_SOLAR_SECONDARY_FACTOR, legal=LEGAL_SECONDARY_FACTOR, **facts)]
    if result.secondary_factor not in (None, LEGAL_SECONDARY_FACTOR):
        return [note("xm_will_print.factor", legal=LEGAL_SECONDARY_FACTOR, **facts)]
    return [note("xm_will_print", threshold=MONTHLY_TOLERANCE, **facts)]


@dataclass(frozen=True)
class _Exporter:
    done: Computation

    def formatos(self) -> Iterator[tuple[str, bytes]]:
        plant, result = self.done.job.plant, self.done.result
        summary = {
            "Nombre": plant.name,
            "Capacidad Efectiva Neta (MW)": plant.cen_mw,
            "IHF (%)": round(100 * (result.ihf or 0), 10),
        }
        number = "20" if plant.wind else "24"
        yield f"formato-{number}.xlsx", self.workbook({f"Formato {number}": pl.DataFrame([summary])})
        for item in self.done.prepared:
            yield from self._wind_formatos(item) if plant.wind else self._solar_formatos(item)

    def workbook(self, sheets: dict[str, pl.DataFrame], summary: Summary | None = None) -> bytes:
        synthetic = "DATOS SINTÉTICOS / SYNTHETIC DATA. " if self.done.job.plant.synthetic else ""
        return workbook_bytes(sheets, f"{synthetic}enficc {self.done.result.run_id}", summary)

    def _suffix(self, target: Target) -> str:
        targets = self.done.series.targets
        return f"-{targets.index(target) + 1}-{slug(target.name)}" if len(targets) > 1 else ""

    def _form(self, frame: pl.DataFrame, variables: list[Variable], parts: int = 4) -> pl.DataFrame:
        plant = self.done.job.plant
        headers = _FORMATO_HEADERS | ({"temp_air": "TA [Grados centígrados]"} if plant.wind else {})
        filled = frame.filter(pl.any_horizontal(pl.col(COLUMN[variable]).is_not_null() for variable in variables))
        values = [_in_filed_units(variable).alias(headers[variable]) for variable in variables]
        return filled.select(pl.lit(plant.name).alias("Planta"), *_time_parts(parts), *values)

    def _solar_formatos(self, item: Prepared) -> Iterator[tuple[str, bytes]]:
        frames = {"24.1": self.done.series.frames[item.target.name], "24.2": item.own if item.own_samples else None}
        for number, frame in frames.items():
            if frame is not None:
                yield (
                    f"formato-{number}.xlsx",
                    self.workbook({f"Formato {number}": self._form(frame, ["ghi", "temp_air"])}),
                )

    def _wind_formatos(self, item: Prepared) -> Iterator[tuple[str, bytes]]:
        """What the model also uses and the form has no column for goes on a second sheet."""
        frame, suffix = self.done.series.frames[item.target.name], self._suffix(item.target)
        sheets = {
            "Formato 21": self._form(frame, ["wind_speed", "wind_direction", "temp_air"]),
            "Anexo": self._form(frame, ["pressure"]),
        }
        yield f"formato-21{suffix}.xlsx", self.workbook(sheets)
        if item.own_samples and item.own is not None:
            sheets = {"Formato 21.1": self._form(self._ten_minute(item), ["wind_speed", "wind_direction"], parts=5)}
            others: list[Variable] = ["temp_air", "pressure"]
            if measured := [variable for variable in others if has(item.own, variable)]:
                sheets["Anexo"] = self._form(item.own, measured)
            yield f"formato-21.1{suffix}.xlsx", self.workbook(sheets)

    def _ten_minute(self, item: Prepared) -> pl.DataFrame:
        """The checked samples at hub height; faster ones are averaged, and slower ones stay as they are."""
        frames = []
        for channel in (item.own_samples["wind_speed"], item.own_samples["wind_direction"]):
            valid = channel.select(channel.valid)
            middle_s = valid.start_s + np.minimum(valid.step_s, TEN_MINUTES_S) // 2
            slots, slot, counts = np.unique(middle_s // TEN_MINUTES_S, return_inverse=True, return_counts=True)
            radians = np.radians(valid.values)
            plain, east, north = (
                np.bincount(slot, weights=part) / counts for part in (valid.values, np.sin(radians), np.cos(radians))
            )
            values = plain if channel.variable == "wind_speed" else direction_of(east, north)
            time = pl.from_epoch(pl.Series(slots * TEN_MINUTES_S), "s")
            frames.append(pl.DataFrame({"time": time, COLUMN[channel.variable]: values}, nan_to_null=True))
        return frames[0].join(frames[1], on="time", how="full", coalesce=True).sort("time")

    def filed_series(self) -> list[FiledSeries]:
        series = self.done.series
        return [
            FiledSeries(f"xm-series{self._suffix(target)}.parquet", target, series.frames[target.name])
            for target in series.targets
        ]

    def xm_series(self, frame: pl.DataFrame) -> bytes:
        values = [
            _in_filed_units(variable).alias(header) for variable, header in _XM_HEADERS.items() if has(frame, variable)
        ]
        plant = pl.lit(self.done.job.plant.name).alias("Planta")
        table = frame.select(plant, *_time_parts(4, ("Ano", "Mes", "Dia", "Hora")), *values)
        return parquet_bytes(table.cast(pl.String))  # XM's layout is all text.

    def results(self) -> dict[str, pl.DataFrame]:
        result, production = self.done.result, self.done.production
        assert production is not None and result.critical_month is not None

        def by_month(header: str, rows: list[tuple[str, float | None]]) -> pl.DataFrame:
            cells = [(int(month[:4]), int(month[5:]), value) for month, value in rows]
            return pl.DataFrame(cells, schema={"Año": pl.Int64, "Mes": pl.Int64, header: pl.Float64}, orient="row")

        hours = next(iter(self.done.series.frames.values())).select(_time_parts(4))
        return {
            "E_Horaria": hours.with_columns(pl.Series("Energía [Kwh]", production.energy_kwh.round(4))),
            "E_Mensual": by_month("Energía [Kwh/mes]", [(month.month, month.energy_kwh) for month in result.monthly]),
            "Em": by_month("Em [kWh/día]", [(month.month, month.em_kwh_day) for month in result.monthly]),
            "ENFICC": by_month("ENFICC [kWh/día]", [(result.critical_month, result.enficc_kwh_day)]),
            "EDA": by_month("EDA [kWh/día]", [(month.month, month.eda_kwh_day) for month in result.eda]),
        }
