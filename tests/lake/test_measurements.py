"""A run that takes what earlier runs parsed or built gives what a run on an empty lake gives."""

import itertools
import shutil
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import pytest
import yaml

import enficc
from enficc.base.files import InputFile, fetch_original
from enficc.lake import measurements
from enficc.lake.lake import Lake
from enficc.pipeline import stages
from enficc.pipeline.computation import Computation, heading_of
from enficc.pipeline.read_sources import Piece, parse_each, read_sources
from enficc.pipeline.request import make_job
from enficc.pipeline.values import Measured, Series
from enficc.plant.load import load_plant
from enficc.readers.options import ReadOptions
from enficc.readers.reading import Reader
from enficc.readers.source import join_readings, of_one_source
from enficc.runs.kept_series import NO_PART_OF_THE_SERIES
from enficc.schemas.lake_tables import RUN_TABLES
from enficc.screening.weather import screen
from tests.pipeline import plants
from tests.support import ROOT, TIME, cli, decade, site_year, write_plant

pytestmark = pytest.mark.slow

_fresh = itertools.count()


@pytest.fixture
def parsed(monkeypatch):
    """The names of the files that have been parsed."""
    names, parse = [], measurements.tables_of_file
    monkeypatch.setattr(measurements, "tables_of_file", lambda *given: names.append(given[1]) or parse(*given))
    return names


def parsed_by_a_run_as_on_an_empty_lake(plant, parsed, **options):
    parsed.clear()
    result, names = enficc.run(plant, lake="lake", **options), [*parsed]
    fresh = enficc.run(plant, lake=f"fresh-{next(_fresh)}", **options)
    assert result == fresh
    for name in RUN_TABLES:
        assert result.table(name).equals(fresh.table(name)), name
    return names


def monthly_files(technology):
    Path("site").mkdir()
    for (month,), rows in site_year(technology).group_by(TIME.dt.month(), maintain_order=True):
        rows.write_csv(f"site/{month}.csv", float_precision=2)
    return write_plant(technology, secondary=decade(technology).secondary, series={"site": {"files": "site"}})


def edit(plant, change):
    content = yaml.safe_load(plant.read_text())
    change(content)
    plant.write_text(yaml.safe_dump(content))


@pytest.mark.parametrize("technology", ["solar", "wind"])
def test_only_what_changed_is_parsed_and_the_tables_are_the_same(technology, parsed):
    plant, random = monthly_files(technology), np.random.default_rng(0)
    Path("site/7.csv").rename("later.csv")
    assert len(parsed_by_a_run_as_on_an_empty_lake(plant, parsed)) == 12
    Path("later.csv").rename("site/7.csv")
    assert parsed_by_a_run_as_on_an_empty_lake(plant, parsed) == ["site/7.csv"]

    for month in random.choice(12, 2, replace=False) + 1:
        lines = Path(f"site/{month}.csv").read_text().splitlines()
        stamp, _, *rest = lines[row := random.integers(100, 600)].split(",")
        lines[row] = ",".join([stamp, random.choice(["", "-999", "x", "3.21"]), *rest])
        Path(f"site/{month}.csv").write_text("\n".join(lines))
        assert parsed_by_a_run_as_on_an_empty_lake(plant, parsed) == [f"site/{month}.csv"]

    edit(plant, lambda content: content["series"]["site"].update(label="end"))
    assert len(parsed_by_a_run_as_on_an_empty_lake(plant, parsed)) == 12
    Path("site/3.csv").unlink()
    assert parsed_by_a_run_as_on_an_empty_lake(plant, parsed) == []
    assert cli("verify", "--all", "--lake", "lake").status == 0


def test_another_reader_parses_again(parsed, monkeypatch):
    plant, _ = plants.solar()
    enficc.run(plant, lake="lake")
    monkeypatch.setattr(measurements, "_READER_VERSION", "later")
    edit(plant, lambda content: content["series"].update(settings={"stuck_hours": 7}))
    assert len(parsed_by_a_run_as_on_an_empty_lake(plant, parsed)) == 2


def test_a_what_if_on_other_files_leaves_the_plants_own_parsed(parsed):
    plant, frames = plants.solar()
    enficc.run(plant, lake="lake")
    enficc.run(plant, lake="lake", secondary=frames["secondary"].head(-1))
    edit(plant, lambda content: content["series"].update(settings={"stuck_hours": 7}))
    assert parsed_by_a_run_as_on_an_empty_lake(plant, parsed) == []


@pytest.mark.parametrize("spoiled", ["measurements/plant/site.parquet", "stamps/measurements/plant/site"])
def test_what_is_altered_is_parsed_again(spoiled, parsed):
    plant, _ = plants.solar()
    enficc.run(plant, lake="lake")
    path = Path("lake", spoiled)
    if path.suffix:
        pl.read_parquet(path).with_columns(pl.col("value") * 1.1).write_parquet(path)
    else:
        path.write_bytes(path.read_bytes()[:-1] + b"?")
    edit(plant, lambda content: content["series"].update(settings={"stuck_hours": 7}))
    assert parsed_by_a_run_as_on_an_empty_lake(plant, parsed) == ["plant-site.parquet"]


def test_verify_starts_from_the_raw_bytes(monkeypatch):
    plant, _ = plants.solar()
    parse = measurements.tables_of_file

    def misread(*given):
        (reading,) = parse(*given)
        for channel in reading.channels:
            object.__setattr__(channel, "values", channel.values * 1.02)
        return [reading]

    monkeypatch.setattr(measurements, "tables_of_file", misread)
    enficc.run(plant, lake="lake")
    assert cli("verify", "plant", "--lake", "lake", "--json").json["verdict"] == "altered"


def test_the_table_can_be_queried_and_shows_each_source_once_under_any_name():
    plant = monthly_files("solar")
    enficc.run(plant, lake="lake")
    edit(plant, lambda content: content["series"]["site"].update(name="../Estación <1>"))
    enficc.run(plant, lake="lake")
    query = "SELECT source, count(DISTINCT file), count(*), avg(value) FROM 'lake/measurements/*/*.parquet'"
    rows = duckdb.sql(f"{query} WHERE variable = 'ghi' GROUP BY ALL ORDER BY source").fetchall()
    assert [row[:3] for row in rows] == [("../Estación <1>", 12, 8760), ("secondary", 1, 87_672)]
    assert rows[0][3] == pytest.approx(site_year("solar")["ghi_w_m2"].mean(), abs=0.01)


def sample_files():
    folders = [path for path in (ROOT / "tests/readers").rglob("*") if path.name in ("files", "field")]
    return sorted(path for folder in folders for path in folder.iterdir() if not path.name.startswith("."))


def test_every_sample_file_comes_back_as_it_was_read():
    plant, lake = load_plant(str(plants.solar()[0])).plant, Lake("lake", create=True)
    reader = Reader("site", ReadOptions(), -5.0, ["wind_speed", "wind_direction", "ghi", "temp_air", "pressure"])

    def outcome(parse, paths, fetch=fetch_original):
        pieces = [Piece(one.name, InputFile.of(one.name, str(one), one.read_bytes()), reader) for one in paths]
        channels, evidence = join_readings(of_one_source(parse("site", pieces, fetch), "site"), "site")
        plain = [[np.asarray(value, dtype=object).tolist() for value in vars(one).values()] for one in channels]
        return str(plain), evidence

    compared = 0
    for path in sample_files():
        paths = sorted(path.iterdir()) if path.is_dir() else [path]
        try:
            wanted = outcome(parse_each, paths)
        except enficc.InputError:
            continue
        keeping = measurements.ParsedMeasurements(lake, plant, may_write=True)
        assert outcome(keeping, paths) == wanted, path.name
        assert outcome(keeping, paths, fetch=None) == wanted, path.name
        compared += 1
    assert compared >= 30


def two_masts():
    """With no weather in doubt."""
    plant, frames = plants.two_masts()
    edit(plant, lambda content: [mast.pop("shear_exponent") for mast in content["series"]["site"]])
    return plant, frames


def other_solar_equipment(content):
    content["solar"]["groups"][0]["subarrays"][0]["tilt_deg"] = 25
    content |= {"cen_mw": content["cen_mw"] * 0.9, "losses": {"transmission_pct": 0.01}}  # A doubt, to be priced.


def other_turbines(content):
    for point in content["wind"]["turbine_types"][0]["curve"]:
        point["power_kw"] *= 0.97
    content["ihf"] = 0.12


@pytest.mark.parametrize(
    ("make", "change", "options"),
    [
        (plants.solar, other_solar_equipment, {}),
        (plants.declared, other_solar_equipment, {}),
        (two_masts, other_turbines, {}),
        (plants.solar, lambda content: None, {"model": "physical"}),
    ],
)
def test_other_equipment_or_losses_reuse_the_series(make, change, options, parsed, monkeypatch):
    plant, _ = make()
    before = enficc.run(plant, lake="lake")
    edit(plant, change)
    built, ingest = [], stages.ingest
    monkeypatch.setattr(stages, "ingest", lambda *given: built.append(1) or ingest(*given))
    assert parsed_by_a_run_as_on_an_empty_lake(plant, parsed, **options) == []
    assert len(built) == 1, "only on the empty lake"
    assert enficc.run(plant, lake="lake", **options).enficc_kwh_day != before.enficc_kwh_day


@pytest.mark.parametrize(
    "change",
    [
        lambda content: content["wind"]["turbine_types"][0].update(hub_height_m=95),
        lambda content: content["location"].update(elevation_m=300),
        lambda content: content["series"].update(settings={"extrapolation": "least_squares"}),
        lambda content: shutil.rmtree("lake/runs"),
    ],
)
def test_what_bears_on_the_series_builds_it_again(change, parsed):
    plant, _ = two_masts()
    enficc.run(plant, lake="lake")
    edit(plant, change)
    edit(plant, other_turbines)
    result, fresh = (enficc.run(plant, lake=lake) for lake in ("lake", "fresh"))
    assert result.table("hourly").equals(fresh.table("hourly"))


class Untouchable:
    def refuse(self, *_):
        raise AssertionError("the series' stages looked at a key that is taken to be no part of the series")

    __getattr__ = __bool__ = __iter__ = __float__ = __eq__ = __len__ = refuse


@pytest.mark.parametrize("make", [plants.solar, plants.declared, two_masts])
def test_the_keys_that_are_no_part_of_the_series_are_not_looked_at(make):
    job = make_job(load_plant(str(make()[0])))
    plant, heading = job.plant, heading_of(job)
    update = {key: Untouchable() for key in NO_PART_OF_THE_SERIES if key != "wind"}
    if plant.wind:
        of_wind = NO_PART_OF_THE_SERIES["wind"]
        of_a_type = {key: Untouchable() for key in of_wind["turbine_types"]["__all__"]}
        kinds = [kind.model_copy(update=of_a_type) for kind in plant.wind.turbine_types]
        update["wind"] = plant.wind.model_copy(
            update={key: Untouchable() for key in of_wind} | {"turbine_types": kinds}
        )
    object.__setattr__(job, "plant", plant := plant.model_copy(update=update))
    channels, _ = read_sources(plant, job.series_files, fetch_original)
    hourly = stages.resample(stages.validate(Measured(Computation(job, heading, channels=channels))))
    done = Series.opened(stages.extrapolate(stages.correlate(hourly)))
    assert screen(plant, job.method, channels, done.prepared, done.series) == []
    assert done.series.frames
