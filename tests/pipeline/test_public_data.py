"""Outside references: figures computed independently on the public measurement files."""

import gzip
import re

import numpy as np
import polars as pl
import pytest
import yaml

from enficc.plant.series_settings import SeriesSettings
from enficc.series.correlation import correlate
from enficc.series.hourly import to_hourly
from enficc.series.mast import fit_shear
from tests.readers.support import read
from tests.support import MONTH, ROOT, TIME, cli, codes, counts, current, run

pytestmark = pytest.mark.slow


@pytest.fixture
def mast(shared):
    folder = shared / "data" / "mast"
    return [
        folder / "plant.json",
        "--site",
        folder / "site-formato-21.1.csv.gz",
        "--secondary",
        folder / "secondary-ne-formato-21.csv.gz",
    ]


@pytest.fixture
def bogota(shared):
    folder = shared / "data" / "bogota"
    return [
        folder / "plant.json",
        "--site",
        folder / "site-formato-24.2.csv",
        "--secondary",
        folder / "secondary-formato-24.1.csv.gz",
    ]


def test_mast_with_the_north_east_node(mast):
    result = run(*mast).json
    fit = result["correlations"][0]
    assert (fit["r"], fit["hours"]) == (pytest.approx(0.8591, abs=0.003), 12_447)
    assert (fit["slope"], fit["offset"]) == pytest.approx((1.153, -1.299), abs=0.002)
    assert (fit["best_shift_h"], fit["best_shift_r"]) == (2, pytest.approx(0.872, abs=0.003))
    assert (result["first_month"], result["last_month"]) == ("2006-12", "2016-11")
    assert result["enficc_kwh_day"] == pytest.approx(77_781, rel=0.02)


def test_mast_with_the_south_west_node_is_rejected(mast):
    ran = run(*mast[:-1], str(mast[-1]).replace("-ne-", "-sw-"))
    assert (ran.status, ran.json["status"], ran.json["enficc_kwh_day"]) == (3, "rejected", None)
    assert ran.json["pearson"]["wind_speed"] == pytest.approx(0.7806, abs=0.003)


def test_shear_of_the_north_booms(shared):
    columns = [{"name": f"Spd{height}mN", "variable": "wind_speed"} for height in (80, 60, 40)]
    channels, _ = read((shared / "data/mast/mast-10min.csv.gz").read_bytes(), columns=columns)
    assert fit_shear(channels, SeriesSettings()) == pytest.approx(0.143, abs=0.001)


def test_bogota(bogota):
    result = run(*bogota).json
    assert result["pearson"] == pytest.approx({"ghi": 0.9331, "ghi_nonzero": 0.8758, "temp_air": 0.9323}, abs=0.003)
    assert "pearson_nonzero_low" in codes(result)
    assert (result["enficc_kwh_day"], result["critical_month"]) == (pytest.approx(47_512, rel=0.02), "2018-04")


@pytest.mark.parametrize(("options", "r", "shift_h"), [({}, 0.933, 0), ({"label": "start"}, 0.818, 1)])
def test_ideam_is_end_labelled(shared, options, r, shift_h):
    def hourly(paths, **given):
        channels, _ = read(*(path.read_bytes() for path in paths), **given)
        return to_hourly({channel.variable: channel for channel in channels}, 1)[0]

    folder = shared / "data" / "bogota"
    site = hourly([folder / "ideam-21206960-ghi.csv.gz"], **options).filter(
        TIME.is_between(pl.datetime(2018, 9, 1), pl.datetime(2019, 8, 31, 23))
    )
    found = correlate(site, hourly(sorted(folder.glob("nsrdb/sd_201[89]*"))), "ghi", ("site", "nsrdb"))
    assert (found.r, found.best_shift_h) == (pytest.approx(r, abs=0.003), shift_h)


def test_the_raw_mast_runs_and_its_dead_sensors_are_found(shared):
    result = run(ROOT / "data" / "mast.yaml").json
    assert result["status"] == current("enficc")["status"].item() == "ok"
    stuck = {tally["channel"]: tally for tally in result["quality"] if tally["code"] == "stuck"}
    dead = pl.read_csv(shared / "data/mast/known-faults.csv").filter(Reason="Invalid")
    raw = pl.read_csv(gzip.decompress((shared / "data/mast/mast-10min.csv.gz").read_bytes()), infer_schema=False)
    assert set(stuck) == set(dead["Sensor"])
    for sensor, since in dead.select("Sensor", "Start").rows():
        assert stuck[sensor]["first"].replace("T", " ") == since
        assert stuck[sensor]["count"] == (raw["Timestamp"] >= since).sum()
    assert counts(result)["wind_direction", "spare_sensor"] == stuck["Dir78mS"]["count"]
    assert counts(result)["pressure", "spike"] > 0


def test_the_list_of_known_faults_is_read_as_published(shared, tmp_path):
    content = yaml.safe_load(
        (ROOT / "data" / "mast.yaml").read_text().replace("# faults", "faults").replace("../../shared", str(shared))
    )
    (tmp_path / "mast.yaml").write_text(yaml.safe_dump(content))
    result = run("mast.yaml").json
    assert {code for _, code in counts(result)} >= {"listed_fault"}
    assert not codes(result) & {"sensor_dead", "fault_unmatched"}


def test_the_raw_el_paso_downloads_run_with_29_february_filled(shared):
    result = run(ROOT / "data" / "el-paso.yaml").json
    assert (result["status"], result["data_basis"], result["secondary_factor"]) == ("ok", "secondary", 0.6)
    assert "leap_day_filled" in codes(result)
    assert counts(result)["ghi", "neighbouring_days"] == 3 * 24
    filled = current("hourly").filter(origin="filled")
    assert filled["time"].dt.strftime("%m-%d").unique().to_list() == ["02-29"]
    assert filled["energy_kwh"].sum() > 0


@pytest.mark.parametrize(("pair", "low", "high"), [("mast", 6.5, 8.5), ("bogota", 9, 11)])
def test_back_test_errors(request, pair, low, high):
    methods = cli("backtest", *request.getfixturevalue(pair), "--json").json["methods"]
    assert len(methods) == (4 if pair == "mast" else 3)
    assert all(low <= method["rms_error_pct"] <= high for method in methods)


def test_the_step_in_ideams_record_is_named_when_the_plant_is_rejected(shared):
    folder = shared / "data" / "bogota"
    channels, _ = read((folder / "ideam-21206960-ghi.csv.gz").read_bytes())
    years = sorted(folder.glob("nsrdb/sd_20[12]*"))
    temp = next(one for one in read(*(path.read_bytes() for path in years))[0] if one.variable == "temp_air")
    site = to_hourly({"ghi": channels[0]}, 1)[0].join(to_hourly({"temp_air": temp}, 1)[0], on="time")
    noise = pl.Series(np.random.default_rng(0).normal(0, 1, site.height))  # The station has no thermometer.
    site.with_columns(pl.col("temp_air_c") + noise).write_parquet("site.parquet")
    sources = [word for path in years for word in ("--secondary", path)]
    result = run(folder / "plant.json", "--site", "site.parquet", *sources).json
    assert (result["status"], result["findings"][0]["code"]) == ("rejected", "pearson_too_low")
    # The monthly ratio to the NSRDB is 0.6 to 0.75 until October 2013, and 0.8 to 0.95 from December.
    assert re.search(r"around 2013-1\d-\d\d, \S+ steps by \+", result["reason"]), result["reason"]
    assert "clock" not in result["reason"]


@pytest.mark.parametrize("place", ["el-paso", "bogota", "ne", "sw"])
def test_untouched_satellite_and_reanalysis_series_raise_no_doubt(shared, place):
    data = shared / "data"
    if len(place) == 2:
        plant, files = data / "mast/plant.json", sorted(data.glob(f"mast/merra2-{place}*"))
    else:
        plant = data / "bogota/plant.json" if place == "bogota" else MONTH / "solar-fixed.plant.json"
        files = sorted(data.glob(f"{place}/nsrdb/*"))
    result = run(plant, *(word for path in files for word in ("--secondary", path))).json
    assert (result["status"], [doubt["code"] for doubt in result["doubts"] if doubt["source"]]) == ("ok", [])
