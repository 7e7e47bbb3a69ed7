"""The services, by name."""

from enficc.base.errors import InputError
from enficc.fetch import era5, nasa_power, nsrdb
from enficc.fetch.connection import Connection
from enficc.fetch.service import Ask, Service

SERVICES = {service.name: service for service in (nasa_power.NASA_POWER, nsrdb.NSRDB, era5.ERA5)}
_DOWNLOADS = {
    nasa_power.NASA_POWER.name: nasa_power.download,
    nsrdb.NSRDB.name: nsrdb.download,
    era5.ERA5.name: era5.download,
}


def service_named(name: str) -> Service:
    if name not in SERVICES:
        raise InputError("fetch_not_for_plant.unknown", value=name, choices=list(SERVICES))
    return SERVICES[name]


def download_year(connection: Connection, ask: Ask) -> bytes | None:
    """None if the service has nothing for that year."""
    return _DOWNLOADS[connection.service.name](connection, ask)
