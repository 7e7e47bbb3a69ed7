"""The three services on loopback, with the replies that they document or that their users have recorded.

All the weather is synthetic. Each service gives it on its own clock, with its own labels and in its own units.
"""

import io
import json
import threading
import zipfile
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import polars as pl

from enficc.demo import weather
from tests.support import EL_PASO, TIME

KEY = "s3cr3tKEY0123456789abcdefghijklmnopqrstu"
EMAIL = "planner@example.org"
TODAY = datetime(2026, 3, 10, 12, tzinfo=UTC)
LOW_WIND = 0.75
"""The speed at 10 m, as a share of that at the upper height."""
PATHS = {"nasa-power": "/power/api", "nsrdb": "/api/nsrdb/v2/solar", "era5": "/cds/api"}


@cache
def truth(technology, year):
    """A year in UTC, stamped at each hour's start on Colombia's clock."""
    hours = weather.hours_between(f"{year}-01-01", f"{year + 1}-01-01") - 5 * 3600
    return weather.trade_winds(year, hours) if technology == "wind" else weather.sunshine(year, hours, EL_PASO)


def in_utc(technology, year):
    return truth(technology, year).secondary.with_columns(TIME + timedelta(hours=5))


@dataclass
class Answer:
    status: int
    body: bytes | str | dict
    headers: dict = field(default_factory=dict)
    cut: bool = False
    framed: bool = True


@dataclass
class Seen:
    method: str
    path: str
    query: dict
    headers: dict
    body: dict

    @property
    def year(self):
        stated = self.query.get("start") or self.query.get("names") or self.body.get("inputs", {}).get("date", [""])[0]
        return int(stated[:4]) if stated else None


def power_error(message):
    return Answer(422, {"header": "The POWER Hourly API failed to complete your request.", "messages": [message]})


def gateway_error(status, code, message, **headers):
    return Answer(status, f"Error Code,Error Message\n{code},{message}\n", headers)


def nsrdb_error(seen, *errors):
    return Answer(400, {"inputs": {"body": {}, "query": seen.query}, "status": 400, "errors": list(errors)})


def store_error(status, title, **more):
    return Answer(status, {"type": "error", "title": title, "status": status, **more})


class StandIn:
    def __init__(self, url):
        self.url = url
        self.reset()

    def reset(self):
        self.seen, self.jobs, self.files = [], {}, {}
        self.until = {"nasa-power": datetime(2026, 3, 3), "nsrdb": datetime(2025, 1, 1), "era5": datetime(2026, 3, 5)}
        self.empty_years, self.polls_in_queue, self.warmer_c = set(), 2, 0
        self.interfere = lambda seen, usual: None
        """Gives an answer in place of ``usual()``, or None."""

    @property
    def env(self):
        env = {f"ENFICC_{name}_URL".upper().replace("-", "_"): self.url + path for name, path in PATHS.items()}
        return env | {"ENFICC_NSRDB_KEY": KEY, "ENFICC_NSRDB_EMAIL": EMAIL, "ENFICC_ERA5_KEY": KEY}

    @property
    def years_asked(self):
        return [seen.year for seen in self.seen if seen.year]

    def answer(self, seen):
        self.seen.append(seen)
        return self.interfere(seen, lambda: self._usual(seen)) or self._usual(seen)

    def _usual(self, seen):
        if seen.path == "/power/api/temporal/hourly/point":
            return self._power(seen.query)
        if seen.path == "/api/nsrdb/v2/solar/nsrdb-GOES-aggregated-v4-0-0-download.csv":
            return self._nsrdb(seen)
        if seen.path.startswith("/cds/api/retrieve/v1/"):
            return self._store(seen, seen.path.split("/")[5:])
        return Answer(200, self.files[seen.path]) if seen.path in self.files else Answer(404, "Not Found")

    def _hours(self, technology, first, last):
        rows = in_utc(technology, first.year).filter(TIME.is_between(first, last + timedelta(hours=23)))
        return rows.with_columns(pl.col("temp_air_c") + self.warmer_c)

    def _power(self, query):
        if abs(float(query["latitude"])) > 90 or query["start"] < "20010101":
            return power_error("Please provide a correct value.")
        assert (query["format"], query["community"]) == ("CSV", "RE")
        first, last = (datetime.strptime(query[end], "%Y%m%d") for end in ("start", "end"))
        names, clock = query["parameters"].split(","), query.get("time-standard", "LST")
        known = {
            "ALLSKY_SFC_SW_DWN": (
                pl.col("ghi_w_m2"),
                "CERES SYN1deg All Sky Surface Shortwave Downward Irradiance (Wh/m^2)",
            ),
            "T2M": (pl.col("temp_air_c"), "MERRA-2 Temperature at 2 Meters (C)"),
            "WS50M": (pl.col("wind_speed_m_s"), "MERRA-2 Wind Speed at 50 Meters (m/s)"),
            "WS10M": (pl.col("wind_speed_m_s") * LOW_WIND, "MERRA-2 Wind Speed at 10 Meters (m/s)"),
            "WD50M": (pl.col("wind_direction_deg"), "MERRA-2 Wind Direction at 50 Meters (Degrees)"),
            "PS": (pl.col("pressure_hpa") / 10, "MERRA-2 Surface Pressure (kPa)"),
        }
        published = self.until["nasa-power"] > TIME if first.year not in self.empty_years else pl.lit(False)
        table = self._hours("wind" if "WS50M" in names else "solar", first, last).select(
            *_parts(TIME - timedelta(hours=0 if clock == "UTC" else 5), "YEAR", "MO", "DY", "HR"),
            *(pl.when(published).then(known[name][0]).otherwise(-999.0).alias(name) for name in names),
        )
        header = [
            "-BEGIN HEADER-",
            "NASA/POWER Source Native Resolution Hourly Data ",
            f"Dates (month/day/year): {first:%m/%d/%Y} through {last:%m/%d/%Y} in {clock}",
            f"Location: Latitude  {query['latitude']}   Longitude {query['longitude']} ",
            "Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 74.0 meters",
            "The value for missing source data that cannot be computed or is outside of the sources availability "
            "range: -999 ",
            "Parameter(s): ",
            *(f"{name:22}{known[name][1]} " for name in names),
            "-END HEADER-",
        ]
        return Answer(200, "\r\n".join([*header, table.write_csv(float_precision=2, line_terminator="\r\n")]))

    def _nsrdb(self, seen):
        query = seen.query
        if query.get("api_key") != KEY:
            return gateway_error(403, "API_KEY_INVALID", "An invalid api_key was supplied.")
        if "@" not in query.get("email", ""):
            return nsrdb_error(seen, "The required 'email' parameter must be a valid email address")
        if not 1998 <= seen.year < self.until["nsrdb"].year or seen.year in self.empty_years:
            return nsrdb_error(seen, "Invalid value(s)")
        east, north = map(float, query["wkt"].removeprefix("POINT(").removesuffix(")").split(" "))
        if not (-175 <= east <= -25 and -20 <= north <= 60):
            return nsrdb_error(seen, "No data available at the provided location", "Data processing failure.")
        assert (query["interval"], query["attributes"]) == ("60", "ghi,air_temperature")
        offset_h = 0 if query.get("utc", "true") == "true" else -5
        rows = self._hours("solar", datetime(seen.year, 1, 1), datetime(seen.year, 12, 31))
        if query.get("leap_day") != "true":
            rows = rows.filter(TIME.dt.strftime("%m%d") != "0229")
        return Answer(200, nsrdb_file(rows, north, east, offset_h))

    def _store(self, seen, path):
        if seen.headers.get("private-token") != KEY:
            return store_error(401, "permission denied", detail="authentication failed")
        if path == ["processes", "reanalysis-era5-single-levels-timeseries", "execution"] and seen.method == "POST":
            job = f"0a1b2c3d-{len(self.seen):04}"
            self.jobs[job] = {"inputs": seen.body["inputs"], "polls": 0, "year": seen.year}
            return Answer(201, {"jobID": job, "status": "accepted", "metadata": {}})
        if path[0] != "jobs" or (job := self.jobs.get(path[1])) is None:
            return store_error(404, "job not found")
        failed = job["year"] in self.empty_years
        if len(path) == 2:
            job["polls"] += 1
            waiting = "accepted" if job["polls"] == 1 else "running"
            ended = "failed" if failed else "successful"
            return Answer(200, {"jobID": path[1], "status": waiting if job["polls"] <= self.polls_in_queue else ended})
        if failed:
            reason = "None of the data you have requested is available yet, please revise the period requested."
            return store_error(400, "The job has failed", traceback=reason)
        data = self.files[f"/cache/{path[1]}.zip"] = self._archive(path[1], job["inputs"])
        return Answer(200, {"asset": {"value": {"href": f"{self.url}/cache/{path[1]}.zip", "file:size": len(data)}}})

    def _archive(self, job, inputs):
        assert inputs["data_format"] == "csv"
        first, last = map(datetime.fromisoformat, inputs["date"][0].split("/"))
        speed, angle = pl.col("wind_speed_m_s"), pl.col("wind_direction_deg").radians()
        known = {
            "surface_solar_radiation_downwards": (pl.col("ghi_w_m2").shift(1, fill_value=0) * 3600).alias("ssrd"),
            "2m_temperature": (pl.col("temp_air_c") + 273.15).alias("t2m"),
            "surface_pressure": (pl.col("pressure_hpa") * 100).alias("sp"),
            "100m_u_component_of_wind": (-speed * angle.sin()).alias("u100"),
            "100m_v_component_of_wind": (-speed * angle.cos()).alias("v100"),
            "10m_u_component_of_wind": (-LOW_WIND * speed * angle.sin()).alias("u10"),
            "10m_v_component_of_wind": (-LOW_WIND * speed * angle.cos()).alias("v10"),
        }
        rows = self._hours("wind" if "surface_pressure" in inputs["variable"] else "solar", first, last)
        table = rows.filter(self.until["era5"] > TIME).select(
            TIME.dt.strftime("%Y-%m-%d %H:%M:%S").alias("valid_time"),
            *(known[name] for name in inputs["variable"]),
            *(pl.lit(np.round(4 * inputs["location"][name]) / 4).alias(name) for name in ("latitude", "longitude")),
        )
        return zipped(f"reanalysis-era5-single-levels-timeseries-sfc{job}.csv", table.write_csv(float_precision=4))


def zipped(name, text):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as writing:
        writing.writestr(name, text)
    return archive.getvalue()


def nsrdb_file(rows, north, east, offset_h, version="v4.0.1"):
    table = rows.select(
        *_parts(TIME + timedelta(hours=offset_h), "Year", "Month", "Day", "Hour"),
        Minute=30,
        GHI="ghi_w_m2",
        Temperature="temp_air_c",
    )
    return (
        "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,"
        "GHI Units,Temperature Units,Version\n"
        f"NSRDB,1253085,-,-,-,{north:.2f},{east:.2f},{offset_h},74,-5,w/m2,c,{version}\n"
        + table.write_csv(float_precision=2)
    )


def _parts(time, *names):
    parts = (time.dt.year(), time.dt.month(), time.dt.day(), time.dt.hour())
    return [part.alias(name) for part, name in zip(parts, names, strict=True)]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address, sent = urlsplit(self.path), self.rfile.read(int(self.headers.get("content-length", 0)))
        headers = {name.lower(): value for name, value in self.headers.items()}
        seen = Seen(self.command, address.path, dict(parse_qsl(address.query)), headers, json.loads(sent or "{}"))
        answer = self.server.stand_in.answer(seen)
        body = json.dumps(answer.body) if isinstance(answer.body, dict) else answer.body
        body = body.encode() if isinstance(body, str) else body
        self.send_response(answer.status)
        for name, value in (answer.headers | ({"Content-Length": len(body)} if answer.framed else {})).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: body.find(b".", len(body) // 2)] if answer.cut else body)

    do_POST = do_GET

    def log_message(self, *arguments):
        pass


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.stand_in = StandIn(f"http://127.0.0.1:{server.server_port}")
        thread = threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01})
        thread.start()
        try:
            yield server.stand_in
        finally:
            server.shutdown()
            thread.join()
