"""The services, by name."""

from enficc.base.errors import InputError
from enficc.fetch.era5 import ERA5
from enficc.fetch.nasa_power import NASA_POWER
from enficc.fetch.nsrdb import NSRDB
from enficc.fetch.service import Service

SERVICES = {service.name: service for service in (NASA_POWER, NSRDB, ERA5)}


def service_named(name: str) -> Service:
    if name not in SERVICES:
        raise InputError("fetch_not_for_plant.unknown", value=name, choices=list(SERVICES))
    return SERVICES[name]
