"""NREL's NSRDB: two lines of metadata; every value is an instant; most files lack 29 February."""

from dataclasses import replace

from enficc.base.errors import InputError
from enficc.base.text import squash
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_in

_NSRDB = Convention(
    "nsrdb",
    modelled=True,
    label="middle",
    units={"ghi": "W/m2", "temp_air": "C", "pressure": "hPa", "wind_speed": "m/s", "wind_direction": "deg"},
    heights_m={"wind_speed": 2, "wind_direction": 2},
)
_TIME = {"Year", "Month", "Day", "Hour", "Minute"}
_MEASURABLE = {
    "GHI", "DNI", "DHI", "Temperature", "Dew Point", "Pressure", "Relative Humidity", "Wind Speed", "Wind Direction",
    "Solar Zenith Angle",
}  # fmt: skip
_MODELS_OWN = {
    "Surface Albedo", "Precipitable Water", "Cloud Type", "Fill Flag", "Cloud Fill Flag", "Clearsky GHI",
    "Clearsky DNI", "Clearsky DHI", "Alpha", "AOD", "Asymmetry", "Ozone", "SSA",
}  # fmt: skip


def recognise(table: Table) -> Convention | None:
    above = [row for row in table.sheet.head[: table.header_row or 0] if any(row)]
    if len(above) < 2 or "locationid" not in map(squash, above[-2]):
        return _NSRDB if _has_only_its_columns(table) else None
    metadata = dict(zip(map(squash, above[-2]), above[-1], strict=False))
    offset_h = number_in(metadata.get("timezone"))
    if offset_h is None:
        raise InputError("download_unfit.nsrdb_clock", file=table.name)
    return replace(
        _NSRDB,
        utc_offset_h=offset_h,
        latitude_deg=number_in(metadata.get("latitude")),
        longitude_deg=number_in(metadata.get("longitude")),
        elevation_m=number_in(metadata.get("elevation")),
    )


def _has_only_its_columns(table: Table) -> bool:
    """Saved again without its metadata, as pvlib's users do."""
    names = set(table.header) - {""}
    return _TIME <= names <= _TIME | _MEASURABLE | _MODELS_OWN and bool(names & _MODELS_OWN)
