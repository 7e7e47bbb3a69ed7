"""The NSRDB's GOES Aggregated v4, as one CSV for each point and year.

https://developer.nlr.gov/docs/solar/nsrdb/nsrdb-GOES-aggregated-v4-0-0-download/
"""

import csv
import re

from enficc.base.errors import InputError
from enficc.fetch.connection import Connection, Reply
from enficc.fetch.service import Ask, Service

# It answers 400 to all of these, and tells them apart only in words. The last may come beside the others.
_OUTSIDE = re.compile(r"(?i)no data available at")  # not a message
_NO_SUCH_YEAR = re.compile(r"(?i)invalid value|\bnames\b")
_BUSY = re.compile(r"(?i)queue|processing failure")


def download(connection: Connection, ask: Ask) -> bytes | None:
    def is_busy(reply: Reply) -> bool:
        said = connection.said_in(reply) if reply.status == 400 else ""
        return bool(_BUSY.search(said)) and not (_OUTSIDE.search(said) or _NO_SUCH_YEAR.search(said))

    year = ask.first_day.year
    if (ask.last_day.month, ask.last_day.day) != (12, 31):  # It publishes whole years.
        return None
    query = {
        "api_key": connection.access.key,
        "email": connection.access.email,
        "wkt": f"POINT({ask.longitude_deg:.4f} {ask.latitude_deg:.4f})",
        "names": str(year),
        "attributes": ",".join(NSRDB.variables[ask.technology]),
        "interval": "60",
        "utc": "true",
        "leap_day": "true",
        "mailing_list": "false",
    }
    reply = connection.ask("nsrdb-GOES-aggregated-v4-0-0-download.csv", query=query, is_busy=is_busy)
    if reply.status == 200:
        return reply.content
    said = connection.said_in(reply)
    if reply.status == 400 and _OUTSIDE.search(said):
        raise InputError("fetch_outside", service=NSRDB.title, latitude=ask.latitude_deg, longitude=ask.longitude_deg)
    if reply.status == 400 and _NO_SUCH_YEAR.search(said) and "mail" not in said.lower():
        return None
    raise connection.refusal(reply, year)


def _is_version_4(content: bytes) -> bool:
    """Each version of its model recomputes every year, so two of them make no one series."""
    rows = list(csv.reader(content[:10_000].decode(errors="replace").splitlines()[:2]))
    return len(rows) == 2 and dict(zip(*rows, strict=False)).get("Version", "").lstrip("vV").startswith("4")


NSRDB = Service(
    name="nsrdb",
    title="NSRDB",
    address="https://developer.nlr.gov/api/nsrdb/v2/solar",
    variables={"solar": ("ghi", "air_temperature")},  # Its wind is at 2 m.
    wind_heights_m=(),
    suffix="csv",
    first_year=1998,
    revised_for_days=0,
    pause_s=1.1,  # It allows one request a second.
    same_point_deg=0.03,
    key_page="https://developer.nlr.gov/signup/",
    needs_email=True,
    is_same_edition=_is_version_4,
)
