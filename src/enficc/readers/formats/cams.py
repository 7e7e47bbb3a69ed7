"""The CAMS Radiation Service: each row's interval in ISO 8601, and the energy of that interval in Wh/m²."""

import re

from enficc.base.channels import Variable
from enficc.base.errors import InputError
from enficc.base.words import Message, msg
from enficc.readers.columns.vocabulary import Column
from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention, number_after

# Its own names, and those that pvlib gives them.
_OWN = {"toa", "clearskyghi", "reliability", "ghiextra", "ghiclear"}


def recognise(table: Table) -> Convention | None:
    if "observationperiod" not in table.keys or _OWN.isdisjoint(table.keys):
        return None
    if re.search(r"time reference\W+true solar", table.surroundings):
        raise InputError("download_unfit.cams_solar_time", file=table.name)
    index = table.index_of("ghi")
    refusals: dict[Variable, Message] = {}
    if index is None:
        refusals["ghi"] = msg("download_unfit.cams_clear_sky", file=table.name)
    # pvlib turns the energies into W/m², and puts the stamps in a column of their own before the others.
    is_as_sent = table.keys[0] == "observationperiod" and table.header[index or 0] == "GHI"
    return Convention(
        "cams",
        modelled=True,
        usual_utc_offset_h=0,
        label="start",
        units={"ghi": "Wh/m2" if is_as_sent else "W/m2"},
        columns=[] if index is None else [Column(table.header[index], "ghi", (index,))],
        refusals=refusals,
        latitude_deg=number_after(r"latitude \([^)]*\)", table.preamble),
        longitude_deg=number_after(r"longitude \([^)]*\)", table.preamble),
        elevation_m=number_after(r"altitude \(m\)", table.preamble),
    )
