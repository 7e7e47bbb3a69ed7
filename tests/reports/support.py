"""A lake of plants that each show something, and ways to read its pages."""

import html
import os
import re
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path

import polars as pl
import pytest

from enficc.base.errors import InputError
from enficc.demo import weather
from enficc.lake.lake import Lake
from enficc.reports import pdf
from enficc.reports.dossier import Dossier
from enficc.reports.pages import run_page
from tests.support import SITE_YEAR, TIME, cli, decade, plant_content, site_year, write_plant

HOSTILE = '</style></title><script>document.title="ran"</script><img src="http://127.0.0.1:9/x">"}\\'
FORMULA = '=HYPERLINK("x")'
BOOM = "Speed 100 m N [m/s]"
DEAD = TIME.is_between(datetime(2019, 4, 1), datetime(2019, 5, 1), closed="left")
OFFER = {
    "price_usd_mwh": 18.37,
    "exchange_rate_cop_usd": 4100,
    "bias_pct": -10,
    "scarcity_days": 90,
    "scarcity_months": "sep-dic",
    "scarcity_excess_usd_mwh": 900,
}


def section(page, name):
    return page[page.index(f'id="{name}"') :].partition("<h2")[0].partition(">")[2]


def words_of(page):
    text = page if isinstance(page, str) and page.startswith("<") else Path(page).read_text(encoding="utf-8")
    text = re.sub(r"(?s)<(style|code|script)>.*?</\1>", "", text)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", text)).split())


@dataclass(frozen=True, eq=False)
class Plants:
    lake: Path
    results: dict

    def run(self, plant_id):
        return Lake(str(self.lake)).find_run(plant_id)

    @cache  # noqa: B019  There is one for the whole test run.
    def page(self, plant_id, language="en"):
        return run_page(self.run(plant_id), language)

    @cache  # noqa: B019
    def dossier(self, plant_id):
        return Dossier(self.run(plant_id))


def _wind(folder):
    """A boom that is dead in April and reads 10 % low from September; users' text wherever there is room for it."""
    farm = plant_content("wind")["wind"]
    farm["turbine_types"][0] |= {"name": HOSTILE, "hub_height_m": 110}
    farm["turbines"] = [one | {"id": f"<b>{one['id']}", "type": HOSTILE} for one in farm["turbines"]]
    mast = weather.mast_records(3, decade("wind").site.filter(SITE_YEAR))
    boom = pl.when(DEAD).then(0).when(datetime(2019, 9, 1) <= TIME).then(pl.col(BOOM) * 0.9).otherwise(BOOM)
    mast.with_columns(boom.alias(BOOM)).write_parquet(folder / "mast.parquet")
    fault = {"sensor": "temp_air", "start": "2019-02-01T00:00", "end": "2019-02-01", "reason": HOSTILE}
    series = {"site": [{"name": "<i>mast", "files": "mast.parquet", "faults": [fault]}]}
    keys = {"name": HOSTILE, "wind": farm | {"circuits": []}, "offer": OFFER, "report": {"owner": HOSTILE}}
    return write_plant(
        "wind", folder=folder, plant_id="wind", keys=keys, series=series, secondary=decade("wind").secondary
    )


def make_plants(folder):
    def solar(plant_id, name, keys=None, **more):
        return write_plant("solar", folder=folder, plant_id=plant_id, keys={"name": name} | (keys or {}), **more)

    satellite, station = decade("solar").secondary, site_year("solar")
    accept = [{"code": "ihf_unusual", "reason": HOSTILE}]
    calls = [
        [_wind(folder)],
        [solar("sun", "Ñandú", site=station, secondary=satellite)],
        [
            solar(
                "bold",
                FORMULA,
                {"ihf": 0, "secondary_factor": 1, "accept": accept, "offer": OFFER},
                secondary=satellite,
            )
        ],
        [solar("old", "Antigua", secondary=satellite), "--method", "creg-201"],
        [solar("short", HOSTILE, site=station.head(999))],
        [solar("broken", HOSTILE)],
    ]
    results = [cli("run", *call, "--lake", folder / "lake", "--json").json for call in calls]
    statuses = [result["status"] for result in results]
    assert statuses == ["ok"] * 4 + ["rejected", "error"], [result["reason"] for result in results]
    return Plants(folder / "lake", {result["plant_id"]: result for result in results})


def chromium_path():
    """Without one the test is skipped, except in CI, where it fails."""
    try:
        return pdf.find_browser()
    except InputError:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs Chromium")
