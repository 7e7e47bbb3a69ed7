"""Known sources. A new one is a module with a ``recognise`` function, added to the list here."""

from enficc.readers.containers.table import Table
from enficc.readers.formats import (
    ammonit,
    creg,
    era5,
    ideam,
    loggers,
    merra2,
    nasa_power,
    ninja,
    nrg,
    nsrdb,
    open_meteo,
    profilers,
    pvgis,
    solaranywhere,
    solargis,
    solcast,
    vortex,
)
from enficc.readers.formats.convention import Convention

# Those that name themselves come before those known only by their columns.
_SOURCES = (
    nsrdb, nasa_power, open_meteo, pvgis, solargis, vortex, solaranywhere, ninja, loggers, nrg,
    ammonit, profilers, solcast, era5, merra2, ideam, creg,
)  # fmt: skip


def convention_of(table: Table) -> Convention:
    return next(filter(None, (source.recognise(table) for source in _SOURCES)), Convention("table"))
