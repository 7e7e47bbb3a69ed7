"""The papers to file: CREG's Formatos, XM's request with its series, and a results workbook in XM's layout."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, Variable
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, warning
from enficc.lake.lake import parquet_bytes
from enficc.pipeline.stages import Computation
from enficc.plant.masts import Target, on_declared_series
from enficc.plant.schema import slug
from enficc.plant.wind import WindFarm
from enficc.plant.xm_request import to_request
from enficc.reports.runnable_curves import with_runnable_curves
from enficc.reports.summaries import plant_summary
from enficc.reports.workbooks import Summary, workbook_bytes
from enficc.series.hourly import TEN_MINUTES_S, direction_of, has
from enficc.series.prepare import Prepared
from enficc.solar.inverter import with_curve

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
    return (values / 1000).round(8) if variable == "ghi" else values.round(5)


def papers_of(done: Computation) -> tuple[dict[str, bytes], list[Finding]]:
    """Each file's content by its name, and a warning for each paper that cannot be written."""
    exporter, series = _Exporter(done), done.job.plant.series
    papers, findings = dict(exporter.formatos()), []
    if series.basis == "declared" and series.has_site_data:
        findings.append(warning("no_site_formato"))
    request, about_request = request_of(done)
    papers, findings = papers | request, findings + about_request
    return papers | {"resultados.xlsx": exporter.workbook(exporter.results(), plant_summary(done.result))}, findings


def request_of(done: Computation) -> tuple[dict[str, bytes], list[Finding]]:
    """XM's request and its series, with every imported value written out."""
    farm, findings = with_runnable_curves(done.job.plant.wind, done.series)
    try:
        return dict(_Exporter(done).xm_request(farm)), findings
    except InputError as error:
        return {}, [warning("no_xm_request", problem=error.said)]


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

    def xm_request(self, farm: WindFarm | None) -> Iterator[tuple[str, bytes]]:
        plant, targets = self.done.job.plant, self.done.series.targets
        names = [f"xm-series{self._suffix(target)}.parquet" for target in targets]
        declared = on_declared_series(plant.model_copy(update={"wind": farm}), targets, [[name] for name in names])
        update: dict[str, object] = {"ihf": self.done.result.ihf}
        if plant.solar is not None:
            groups = [group.model_copy(update={"inverter": with_curve(group.inverter)}) for group in plant.solar.groups]
            update["solar"] = plant.solar.model_copy(update={"groups": groups})
        request = to_request(declared.model_copy(update=update))
        yield "xm-request.json", json.dumps(request, indent=1, ensure_ascii=False).encode()
        for target, name in zip(targets, names, strict=True):
            frame = self.done.series.frames[target.name]
            values = [
                _in_filed_units(variable).alias(header)
                for variable, header in _XM_HEADERS.items()
                if has(frame, variable)
            ]
            table = frame.select(
                pl.lit(plant.name).alias("Planta"), *_time_parts(4, ("Ano", "Mes", "Dia", "Hora")), *values
            )
            yield name, parquet_bytes(table.cast(pl.String))  # XM's layout is all text.

    def results(self) -> dict[str, pl.DataFrame]:
        result, production = self.done.result, self.done.production
        assert production is not None and result.critical_month is not None

        def by_month(header: str, rows: list[tuple[str, float | None]]) -> pl.DataFrame:
            cells = [(int(month[:4]), int(month[5:]), value) for month, value in rows]
            return pl.DataFrame(cells, schema={"Año": pl.Int64, "Mes": pl.Int64, header: pl.Float64}, orient="row")

        hours = next(iter(self.done.series.frames.values())).select(_time_parts(4))
        return {
            "E_Horaria": hours.with_columns(pl.Series("Energía [Kwh]", production.energy_kwh.round(4))),
            "E_Mensual": by_month("Energía [Kwh]", [(month.month, month.energy_kwh) for month in result.monthly]),
            "Em": by_month("Em [Kwh/día]", [(month.month, month.em_kwh_day) for month in result.monthly]),
            "ENFICC": by_month("ENFICC [Kwh/día]", [(result.critical_month, result.enficc_kwh_day)]),
            "EDA": by_month("EDA [Kwh/día]", [(month.month, month.eda_kwh_day) for month in result.eda]),
        }
