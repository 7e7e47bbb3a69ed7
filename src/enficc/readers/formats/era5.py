"""ERA5 and ERA5-Land: UTC, wind as u and v, kelvin, pascals, and radiation over the hour before the stamp."""

import re

from enficc.readers.columns.components import components_in
from enficc.readers.columns.vocabulary import Column
from enficc.readers.containers.table import Table
from enficc.readers.formats import reanalysis
from enficc.readers.formats.convention import Convention

_COMPONENT = re.compile(r"([uv])(\d{1,3})")
# The mean flux has had two names.
_RADIATION = {"ssrd": "J/m2", "avgsdswrf": "W/m2", "msdwswrf": "W/m2"}
_OTHER_NAMES = ("d2m", "tp", "msl", "skt", "sst", "strd", "fdir", "fg10", "i10fg", "tcc", "blh", "expver")


def recognise(table: Table) -> Convention | None:
    keys = table.keys
    own = set(filter(_COMPONENT.fullmatch, keys)) | ({"t2m", "sp", *_RADIATION} & set(keys))
    if not _is_era5(table, own):
        return None
    columns, refusals = reanalysis.wind_of(table, components_in(table), "download_unfit.era5_heights")
    if (index := table.index_of("t2m")) is not None:
        columns.append(Column("t2m", "temp_air", (index,), reanalysis.stated_unit(table, index, "K"), 2))
    if (index := table.index_of("sp")) is not None:
        columns.append(Column("sp", "pressure", (index,), reanalysis.stated_unit(table, index, "Pa")))
    if (index := table.index_of(*_RADIATION)) is not None:
        unit = reanalysis.stated_unit(table, index, _RADIATION[keys[index]])
        name = table.header[index].lower()
        columns.append(Column(name, "ghi", (index,), unit, may_accumulate=keys[index] == "ssrd"))
    return Convention(
        "era5",
        modelled=True,
        usual_utc_offset_h=0,
        label="start",
        ghi_label="end",
        columns=columns,
        refusals=refusals,
        latitude_deg=reanalysis.first_value(table, "latitude", "lat"),
        longitude_deg=reanalysis.first_value(table, "longitude", "lon"),
    )


def _is_era5(table: Table, own: set[str]) -> bool:
    """A sonic anemometer's u10 or a mast's T2m is not enough: it takes a second sign, and none against."""
    keys = set(table.keys)
    others = keys.intersection(_OTHER_NAMES)
    if not (own or ("validtime" in keys and others)) or reanalysis.minutes_of_stamps(table) - {"00"}:
        return False
    in_model_units, on_a_grid = reanalysis.has_model_units(table, "sp"), {"latitude", "longitude"} <= keys
    has_radiation = not own.isdisjoint(_RADIATION)
    if reanalysis.has_other_weather(table, own | others) or not own <= set(table.header):
        # Someone's own columns may be worked out from a download, or be a mast's with a model's beside them.
        return ("validtime" in keys and (in_model_units or on_a_grid)) or (has_radiation and in_model_units)
    has_wind = any(map(_COMPONENT.fullmatch, own))
    if "validtime" in keys:
        return in_model_units or on_a_grid or has_radiation or "t2m" not in own
    return has_radiation or in_model_units or ("time" in keys and ((on_a_grid and has_wind) or {"u100", "v100"} <= own))
