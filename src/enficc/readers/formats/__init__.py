"""Known sources. A new one is a module with a ``recognise`` function, added to the list here."""

from dataclasses import replace

from enficc.readers.containers.table import Table
from enficc.readers.formats import (
    ammonit,
    cams,
    creg,
    earth_engine,
    era5,
    ideam,
    kintech,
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
    wind_toolkit,
    windpro,
)
from enficc.readers.formats.convention import Convention
from enficc.readers.statements import model_around

# Those that name themselves come before those known only by their columns.
_SOURCES = (
    nsrdb, nasa_power, open_meteo, pvgis, solargis, vortex, solaranywhere, ninja, cams, wind_toolkit, windpro, kintech,
    loggers, nrg, ammonit, profilers, solcast, era5, merra2, earth_engine, ideam, creg,
)  # fmt: skip
# These hold whatever their user loaded, a reanalysis as well as a mast.
_OF_ANY_ORIGIN = ("table", "windographer", "windpro")


def convention_of(table: Table) -> Convention:
    known = next(filter(None, (source.recognise(table) for source in _SOURCES)), Convention("table"))
    if known.format in _OF_ANY_ORIGIN:
        return replace(known, model_in_title=model_around(table))
    return known
