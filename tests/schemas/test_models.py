"""Each check of each model fails on a table that breaks it, and the published files are pandera's own."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pandera.polars as pa
import polars as pl
import pytest

import enficc
from enficc import schemas, stages
from enficc.schemas import stage_tables
from tests.pipeline import plants
from tests.support import EL_PASO, ROOT, cli, current, site_year

MODELS = schemas.TABLES | schemas.MARKET_INPUTS | schemas.STAGES
TIME, GHI = pl.col("time"), pl.col("ghi_w_m2")
NOON = datetime(2019, 1, 5, 12)


def sound_value(column):
    bounds = column.checks[0].statistics if column.checks else {}
    if "allowed_values" in bounds:
        return bounds["allowed_values"][0]
    if "min_value" in bounds:
        return min(max(bounds["min_value"] + 1, 1), bounds["max_value"])
    plain = {pl.Float64: 1.0, pl.Int64: 1, pl.Boolean: True, pl.Date: date(2020, 1, 1), pl.Datetime: NOON}
    return (plain | {pl.Decimal: Decimal(1), pl.List: []}).get(column.dtype.type.base_type(), "2020-01")


@pytest.mark.parametrize("name", MODELS)
def test_every_column_is_described_and_each_of_its_checks_can_fail(name):
    model = MODELS[name]
    columns = {key: column for key, column in model.to_schema().columns.items() if column.required}
    sound = {key: sound_value(column) for key, column in columns.items()}
    assert model.failing_rows(model.from_rows([sound])).is_empty()
    for key, column in columns.items():
        assert column.description
        breaches = [] if column.nullable else [(None, "not_nullable")]
        for check in column.checks:
            bounds = check.statistics
            beyond = [bounds["min_value"] - 1, bounds["max_value"] + 1] if check.name == "in_range" else ["?"]
            breaches += [(value, check.name) for value in beyond]
        for value, check in breaches:
            value = int(value) if column.dtype.type == pl.Int64 and value is not None else value
            failing = model.failing_rows(model.from_rows([sound | {key: value}]))
            assert (0, check, key) in failing.select("row", "check", "column").rows()
    if model.to_schema().unique:
        assert model.failing_rows(model.from_rows([sound, sound]))["row"].to_list() == [0, 1]


def test_a_column_whose_name_has_a_unit_states_it():
    units = {
        "_kwh_day": "kWh/day",
        "_mw": "MW",
        "_m_s": "m/s",
        "_w_m2": "W/m2",
        "_hpa": "hPa",
        "_c": "C",
        "_cop": "COP",
    }
    for model in MODELS.values():
        for name, column in model.to_schema().columns.items():
            for ending, unit in units.items():
                assert not name.endswith(ending) or f"{unit}]" in column.description


def month():
    return (
        site_year("solar").head(24 * 30).with_columns(wind_speed_m_s=5.0, wind_direction_deg=90.0, pressure_hpa=990.0)
    )


def putting(when, **values):
    return lambda frame: frame.with_columns(
        pl.when(when).then(pl.lit(value)).otherwise(name).alias(name) for name, value in values.items()
    )


THREE_DAYS = TIME.is_between(NOON, NOON + timedelta(hours=48))
OF_A_FRAME = {
    "wind_speed_in_range": (putting(TIME == NOON, wind_speed_m_s=61.0), TIME == NOON),
    "wind_direction_in_range": (putting(TIME == NOON, wind_direction_deg=361.0), TIME == NOON),
    "temp_air_in_range": (putting(TIME == NOON, temp_air_c=56.0), TIME == NOON),
    "pressure_in_range": (putting(TIME == NOON, pressure_hpa=499.0), TIME == NOON),
    "ghi_in_range": (putting(NOON.replace(hour=6) == TIME, ghi_w_m2=900.0), NOON.replace(hour=6) == TIME),
    "no_light_at_night": (putting(NOON.replace(hour=1) == TIME, ghi_w_m2=3.0), NOON.replace(hour=1) == TIME),
    "light_every_day": (putting(TIME.dt.day() == 5, ghi_w_m2=0.0), TIME.dt.day() == 5),
    "gaps_short": (putting(THREE_DAYS, temp_air_c=None), THREE_DAYS),
    "gaps_few": (putting(TIME.dt.hour() == 3, temp_air_c=None), TIME.dt.hour() == 3),
}


@pytest.mark.parametrize("check", OF_A_FRAME)
def test_a_users_frame_gives_the_rows_that_break_each_rule(check):
    model = schemas.Weather.at(EL_PASO.latitude_deg, EL_PASO.longitude_deg)
    assert {one.name for one in model.to_schema().checks} == OF_A_FRAME.keys()
    assert model.failing_rows(month()).is_empty()
    change, where = OF_A_FRAME[check]
    broken = change(month())
    failing = model.failing_rows(broken.to_pandas().set_index("time")).filter(check=check)
    assert failing["time"].to_list() == broken.filter(where)["time"].to_list()
    with pytest.raises(pa.errors.SchemaErrors, match=check):
        model.validate(broken, lazy=True)


def test_skipped_stamps_are_a_gap_and_thresholds_can_be_set():
    skipping = month().filter(~THREE_DAYS)
    failing = schemas.Weather.at(9.81, -73.74, fill_max_fraction=0.2).failing_rows(skipping)
    assert failing.select("check", "time").rows() == [("gaps_short", NOON + timedelta(hours=49))]
    assert schemas.Weather.at(9.81, -73.74, fill_max_fraction=0.2, fill_max_hours=49).failing_rows(skipping).is_empty()
    with pytest.raises(enficc.InputError, match="fill_max_hours"):
        schemas.Weather.at(9.81, -73.74, longest_gap=3)


def test_the_stage_drops_or_zeroes_the_very_rows_that_the_checks_name():
    frame = site_year("solar")
    for check in ("temp_air_in_range", "ghi_in_range", "no_light_at_night"):
        frame = OF_A_FRAME[check][0](frame)
    frame = putting(TIME.dt.date() == date(2019, 2, 1), ghi_w_m2=0.0)(frame)
    measured = stages.ingest(plants.solar()[0], site=frame)
    valid = stages.validate(measured)
    touched = measured.table["value"].ne_missing(valid.table["value"]).arg_true().to_list()
    assert len(touched) == 27
    assert valid.schema.failing_rows(measured.table)["row"].unique().sort().to_list() == touched


def test_the_checks_of_a_finished_series_fail():
    series = plants.chain(stages.ingest(plants.solar()[0]), "extrapolate")
    for check, broken in {
        "gaps_short": putting(THREE_DAYS, origin="filled")(series.table),
        "gaps_few": putting(TIME.dt.hour() == 3, temp_air_origin="filled")(series.table),
        "hour_after_hour": series.table.filter(TIME != NOON),
        "no_value_missing": putting(TIME == NOON, ghi_w_m2=None)(series.table),
    }.items():
        assert series.schema.failing_rows(broken)["check"].unique().to_list() == [check]


def test_only_a_declared_series_may_hold_impossible_weather_in_the_lake():
    enficc.run(plants.solar()[0], lake="lake")
    odd = putting(TIME == NOON, ghi_w_m2=-30.0)(current("hourly"))
    assert schemas.TABLES["hourly"].failing_rows(odd).select("check", "time").rows() == [
        ("possible_unless_declared", NOON)
    ]
    assert schemas.TABLES["hourly"].failing_rows(odd.with_columns(origin=pl.lit("declared"))).is_empty()
    assert list(stage_tables.DeclaredSeries.column_types()) == list(stage_tables.LongTermSeries.column_types())


@pytest.mark.slow
def test_pandera_reads_the_published_files_and_they_hold_the_lakes_of_every_release():
    published = {path.stem: pa.DataFrameSchema.from_yaml(path) for path in (ROOT / "schemas").glob("*/*.yaml")}
    assert published.keys() == MODELS.keys()
    for name, schema in published.items():
        assert list(schema.columns) == list(MODELS[name].to_schema().columns)
    assert cli("ihf", ROOT / "data/creg-057/ihf-units.csv", "--lake", "lake").status == 0
    files = [
        path for release in ("format_1", "release_1_1") for path in ROOT.glob(f"tests/{release}/lake/runs/**/*.parquet")
    ]

    tables = [(path.stem, path) for path in (*files, *Path("lake/calculations").rglob("*.parquet"))]
    for name, path in [*tables, ("official", ROOT / "tests/release_1_1/lake/official/solar.parquet")]:
        published[name].validate(pl.read_parquet(path))
        schemas.TABLES[name].validate(pl.read_parquet(path))
    with pytest.raises(pa.errors.SchemaError):
        published["enficc"].validate(pl.read_parquet(dict(tables)["enficc"]).with_columns(ihf=10.0))
