"""Known sources. A new one is a module with a ``recognise`` function, added to the list here."""

from enficc.readers.formats import (
    creg,
    era5,
    ideam,
    loggers,
    merra2,
    nasa_power,
    nsrdb,
    open_meteo,
    pvgis,
    solargis,
    vortex,
)
from enficc.readers.formats.convention import Convention
from enficc.readers.table import Table

_SOURCES = (nsrdb, nasa_power, open_meteo, pvgis, solargis, vortex, loggers, era5, merra2, ideam, creg)


def convention_of(table: Table) -> Convention:
    return next(filter(None, (source.recognise(table) for source in _SOURCES)), Convention("table"))
