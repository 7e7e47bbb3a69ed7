"""ERA5's hourly series at a point, from the Climate Data Store: a job is queued, watched, and then downloaded.

https://cds.climate.copernicus.eu/datasets/reanalysis-era5-single-levels-timeseries

The words of its refusals are those of its published source: ECMWF's cads-adaptors and cads-processing-api-service.
"""

import re
from typing import Any

from enficc.base.errors import InputError
from enficc.base.words import msg
from enficc.fetch import clock
from enficc.fetch.connection import Connection, Reply
from enficc.fetch.service import Ask, NotYet, Service, ServiceDown

_DATASET = "reanalysis-era5-single-levels-timeseries"
_DATASET_PAGE = f"https://cds.climate.copernicus.eu/datasets/{_DATASET}?tab=download"
_DAYS_BEHIND = 5
_LONGEST_POLL_S = 60
_NO_DATA = re.compile(r"(?i)none of the data|no data (is )?available|no data found for date|embargo")  # not a message
_OF_THE_LICENCE = re.compile(r"(?i)licen[cs]e|terms|polic")
_OF_THE_KEY = re.compile(r"(?i)token|\bkey\b|authenticat|operation not allowed")  # not a message
_QUEUE_FULL = re.compile(r"(?i)queued requests|temporarily limited")


def download(connection: Connection, ask: Ask) -> bytes | None:
    job = ask.job
    status = _wait_for(job, connection, ask) if job else None
    # The store forgets old jobs and their files, so one from an earlier call may have to be queued again.
    if job and status and (reply := _outcome(job, connection)).status == 200:
        return reply.content
    ask.keep_job(None)
    last_day = min(ask.last_day, clock.days_ago(_DAYS_BEHIND))
    if last_day < ask.first_day:
        return None
    inputs = {
        "variable": list(ERA5.variables[ask.technology]),
        "location": {"latitude": ask.latitude_deg, "longitude": ask.longitude_deg},
        "date": [f"{ask.first_day}/{last_day}"],
        "data_format": "csv",
    }
    reply = _call(connection, f"processes/{_DATASET}/execution", {"inputs": inputs})
    if reply.status in (200, 201, 202):
        job = str(reply.json.get("jobID", ""))
        if not re.fullmatch(r"[\w-]{1,100}", job, re.ASCII) or connection.access.shows_key(job):
            raise _unexpected()
        ask.keep_job(job)
        _wait_for(job, connection, ask)
        reply = _outcome(job, connection)
        if reply.status == 200:
            return reply.content
        ask.keep_job(None)
    said = connection.said_in(reply)
    if _NO_DATA.search(said):
        return None
    if _QUEUE_FULL.search(said):
        trouble = msg("fetch_trouble.rate_limit", status=reply.status)
        raise ServiceDown("fetch_unreachable", service=ERA5.title, problem=trouble)
    if reply.status == 403 and not reply.redirected:
        _refuse_forbidden(reply, said)
    raise connection.refusal(reply, ask.first_day.year)


def _refuse_forbidden(reply: Reply, said: str) -> None:
    """The store answers 403 for a bad key, a licence not accepted and a disabled data set, whose reason is any text."""
    if _OF_THE_LICENCE.search(str(reply.json.get("title", said))):
        raise ServiceDown("fetch_key.licence", service=ERA5.title, page=_DATASET_PAGE)
    if reply.json.get("detail") and not _OF_THE_KEY.search(said):
        raise ServiceDown("fetch_unreachable.disabled", service=ERA5.title, detail=said, page=_DATASET_PAGE)


def _call(connection: Connection, path: str, body: dict[str, Any] | None = None) -> Reply:
    return connection.ask(f"retrieve/v1/{path}", headers={"PRIVATE-TOKEN": connection.access.key}, body=body)


def _wait_for(job: str, connection: Connection, ask: Ask) -> str | None:
    """The state in which the job ended, or None if the store does not know it."""
    pause_s, year = 1.0, ask.first_day.year
    while True:
        reply = _call(connection, f"jobs/{job}")
        if reply.status in (403, 404, 410):  # A job of another user's key is forbidden.
            return None
        if reply.status != 200:
            raise connection.refusal(reply, year)
        if (status := reply.json.get("status")) not in ("accepted", "running"):
            return str(status)
        if not connection.has_time_for(pause_s):
            raise NotYet("fetch_unfinished.queue", service=ERA5.title, year=year)
        connection.tell(msg("fetch.queued", service=ERA5.title, year=year))
        clock.sleep(pause_s)
        pause_s = min(1.5 * pause_s, _LONGEST_POLL_S)


def _outcome(job: str, connection: Connection) -> Reply:
    """The file, or the reply that says why there is none."""
    results = _call(connection, f"jobs/{job}/results")
    if results.status != 200:
        return results
    try:
        link, size_bytes = (asset := results.json["asset"]["value"])["href"], asset.get("file:size")
    except (KeyError, TypeError):
        raise _unexpected() from None
    file = connection.follow(str(link))
    if file.status == 200 and size_bytes not in (None, len(file.content)):
        raise ServiceDown("fetch_unreachable", service=ERA5.title, problem=msg("fetch_trouble.cut"))
    return file


def _unexpected() -> InputError:
    return ServiceDown("fetch_bad_reply.form", service=ERA5.title, name=ERA5.setting("url"))


ERA5 = Service(
    name="era5",
    title="ERA5",
    address="https://cds.climate.copernicus.eu/api",
    variables={
        "solar": ("surface_solar_radiation_downwards", "2m_temperature"),
        "wind": (
            "100m_u_component_of_wind",
            "100m_v_component_of_wind",
            "10m_u_component_of_wind",
            "10m_v_component_of_wind",
            "2m_temperature",
            "surface_pressure",
        ),
    },
    wind_heights_m=(10, 100),
    suffix="zip",
    first_year=1940,
    revised_for_days=100,  # The last three months are the preliminary ERA5T.
    pause_s=0.5,
    same_point_deg=0.126,  # Its nodes are 0.25° apart.
    key_page="https://cds.climate.copernicus.eu/profile",
)
