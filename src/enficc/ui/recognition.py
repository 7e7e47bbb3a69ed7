"""What a dropped file is, found by letting each reader try it. This is a job for a worker."""

from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Literal

from enficc.base import files
from enficc.base.channels import COLOMBIA_UTC_OFFSET_H
from enficc.base.errors import InputError
from enficc.base.evidence import Finding
from enficc.base.strict import validated
from enficc.base.words import Message, msg
from enficc.plant.equipment.solar_sections import inverter_sheet, module_sheet
from enficc.plant.equipment.turbine_sections import turbine_sheet
from enficc.plant.fault_tables import read_faults
from enficc.plant.layout.positions import read_layout
from enficc.plant.layout.turbine_pins import LayoutFile
from enficc.plant.load import load_plant, read_beside
from enficc.plant.rewriting import Content
from enficc.readers.mast.iea43 import read_iea43
from enficc.readers.options import ReadOptions
from enficc.scaffold.inspection import Inspection, inspect_with_channels
from enficc.ui.folder import Folder

Kind = Literal["site", "secondary", "module", "inverter", "turbine", "layout", "faults", "instruments", "plant"]
WEATHER: tuple[Kind, ...] = ("site", "secondary")

_BY_SUFFIX: dict[str, tuple[Kind, ...]] = {
    "pan": ("module",),
    "ond": ("inverter",),
    "wtg": ("turbine",),
    "kmz": ("layout",),
    "kml": ("layout",),
    "yaml": ("plant",),
    "yml": ("plant",),
    "json": ("instruments", "plant", "site"),
}
_ANY_TABLE: tuple[Kind, ...] = ("site", "turbine", "faults", "layout")
# Such a file is of its kind, and the form has a field for what it leaves open.
_ONLY_UNCLEAR = ("curve_choice.mode", "curve_choice.density", "layout_unclear", "layout_unclear.repeated")
_COORDINATES = ("latitude_deg", "longitude_deg", "east_m", "north_m", "x_m", "y_m")
_LONGEST_CAMPAIGN_YEARS = 6


@dataclass(frozen=True)
class Recognised:
    kind: Kind
    summary: Message | None = None
    weather: Inspection | None = None
    findings: list[Finding] = field(default_factory=list)
    problem: Message | None = None
    """Why it cannot be read as that."""


def recognise(folder: Folder, name: str, kind: Kind | None, options: Content, mast: str | None = None) -> Recognised:
    """As the ``kind`` that the user says, or else as the first that reads it. ``mast`` is a mast's description."""
    refusals = []
    for one in [kind] if kind else _BY_SUFFIX.get(name.lower().rpartition(".")[2], _ANY_TABLE):
        try:
            found = _read(name, one, options, mast)
            if kind in (None, found.kind):
                return found
            return replace(found, kind=one, summary=None)  # That was the reason for the other kind.
        except InputError as error:
            if error.said.cause.key in _ONLY_UNCLEAR:
                return Recognised(one, findings=[Finding.of(error.said, "warning")])
            refusals.append(Recognised(one, problem=error.said))
            if error.code == "file_over_limit":
                return refusals[-1]
    return refusals[0]


def _read(name: str, kind: Kind, options: Content, mast: str | None) -> Recognised:
    def load(table: str) -> bytes:
        return read_beside(table, files.absolute("plant"))[1]

    if kind in WEATHER:
        instruments = read_iea43(load(mast), mast, "site") if mast else None
        found, channels = inspect_with_channels(name, validated(ReadOptions, options), instruments)
        if any(channel.modelled for channel in channels):
            return Recognised("secondary", msg("ui.file.modelled"), found, found.findings)
        if found.end - found.start > timedelta(days=365 * _LONGEST_CAMPAIGN_YEARS):
            why = msg("ui.file.long_record", threshold=_LONGEST_CAMPAIGN_YEARS, kind=msg("ui.kind.site"))
            return Recognised("secondary", why, found, found.findings)
        return Recognised("site", None, found, found.findings)
    if kind == "layout":
        layout = read_layout(LayoutFile(file=name), "turbines", load)
        places = {tuple(row.get(key) for key in _COORDINATES) for row in layout.turbines}
        if len(places) < len(layout.turbines) / 2:  # Weather that states its place on every row.
            raise InputError("upload_refused.no_layout", file=name)
        return Recognised(kind, msg("ui.file.layout", count=len(layout.turbines)), findings=layout.findings)
    if kind == "faults":
        faults, flags, findings = read_faults(load(name), name, COLOMBIA_UTC_OFFSET_H, is_declared=False)
        return Recognised(kind, msg("ui.file.faults", count=len(faults) + len(flags)), findings=findings)
    if kind == "instruments":
        read_iea43(load(name), name, "site")
        return Recognised(kind, msg("ui.file.instruments"))
    if kind == "plant":
        plant = load_plant(name).plant
        return Recognised(kind, msg("ui.file.plant", name=plant.name, technology=plant.technology, value=plant.cen_mw))
    sheet = {"module": module_sheet, "inverter": inverter_sheet, "turbine": turbine_sheet}[kind]({"file": name}, load)
    values = sheet.values
    if kind == "module":
        watts = values["v_mp_v"] * values["i_mp_a"]
    else:
        watts = values["ac_power_w"] if kind == "inverter" else 1000 * values["rated_power_kw"]
    unit, size = ("W", watts) if watts < 1000 else ("kW", watts / 1000)
    return Recognised(
        kind, msg("ui.file.equipment", name=values.get("name"), value=size, unit=unit), None, sheet.findings
    )
