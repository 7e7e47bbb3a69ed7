"""SolarAnywhere: the first line gives the place, the clock and what a stamp marks."""

from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_in
from enficc.readers.options import TimeColumns


def recognise(table: Table) -> Convention | None:
    by_columns = "irradianceobservationtype" in table.keys
    if not by_columns and not ("clean power research" in table.surroundings and "data version" in table.surroundings):
        return None
    # Its id, its name and its state come first.
    first_line = next((row for row in reversed(table.sheet.head[: table.header_row or 0]) if len(row) > 6), [])
    offset_h, latitude_deg, longitude_deg, elevation_m = map(number_in, [*first_line[3:7], "", "", "", ""][:4])
    local = table.index_of("observationtimelst") if offset_h is not None else None
    return Convention(
        "solaranywhere",
        modelled=True,
        utc_offset_h=offset_h,
        label="end",
        usual_date_order="mdy",
        time_columns=None if local is None else TimeColumns(stamp=table.header[local]),
        heights_m={"wind_speed": 10, "wind_direction": 10},
        latitude_deg=latitude_deg,
        longitude_deg=longitude_deg,
        elevation_m=elevation_m,
    )
