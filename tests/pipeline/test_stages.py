"""The dataflow contract: the chain of public stages is the run. Expected values are those of `enficc.run`."""

import pickle
from collections import Counter
from pathlib import Path

import pandera.polars as pa
import polars as pl
import pytest
import yaml

import enficc
from enficc import schemas, stages
from enficc.schemas.lake_tables import RUN_TABLES
from tests.pipeline import plants
from tests.pipeline.plants import AFTER_INGEST, chain
from tests.support import cli, codes, current, decade, plant_content, site_year, write_plant


def official(lake="lake"):
    return pl.read_parquet(f"{lake}/official/*.parquet")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "status"),
    [(plants.two_masts, "ok"), (plants.solar, "ok"), (plants.rejected, "rejected"), (plants.declared, "ok")],
)
def test_the_chain_gives_the_run_from_files_and_its_figures_from_frames(make, status):
    plant, frames = make()
    ran = enficc.run(plant, lake="ran")
    assert ran.status == status

    value = stages.ingest(enficc.load_plant(plant))
    for name in AFTER_INGEST:
        value.schema.validate(value.table)
        value = getattr(stages, name)(value)
    value.schema.validate(value.table)
    assert stages.write(value, "lake") == ran
    for table in RUN_TABLES:
        assert current(table).equals(current(table, "ran"))
    assert official().equals(official("ran"))

    from_frames = stages.write(chain(stages.ingest(plant, **frames)), "frames")
    for key in ("status", "enficc_kwh_day", "monthly", "eda", "pearson", "open_doubts"):
        assert getattr(from_frames, key) == getattr(ran, key)
    assert not Path("frames/official").exists(), "frames in the place of the plant's files are a what-if"
    assert cli("verify", "plant", "--lake", "frames").status == 0


@pytest.mark.slow
def test_the_hourly_table_names_the_series_only_where_there_are_several():
    weather = ["wind_speed_m_s", "wind_direction_deg", "ghi_w_m2", "temp_air_c", "pressure_hpa"]
    assert chain(stages.ingest(plants.solar()[0]), "resample").table.columns == ["source", "time", *weather]
    several = chain(stages.ingest(plants.two_masts()[0]), "resample").table
    assert several.columns == ["series", "source", "time", *weather]
    assert set(several.select("series", "source").unique().rows()) == {
        ("north", "north"), ("north", "secondary"), ("south", "south"), ("south", "secondary")
    }  # fmt: skip


def test_a_rejection_passes_through_the_later_stages():
    hourly = chain(stages.ingest(plants.rejected()[0]), "resample")
    assert not hourly.rejected
    paired = stages.correlate(hourly)
    assert paired.table.filter(pl.col("r") < pl.col("threshold")).height
    for value in (paired, *(chain(paired, name) for name in AFTER_INGEST[3:])):
        assert value.rejected
        assert value.findings[0].code == "pearson_too_low"
        assert value is paired or value.table.is_empty()


def test_a_value_never_changes_and_travels_whole():
    hourly = chain(stages.ingest(plants.solar()[0]), "resample")
    before = hourly.table
    hourly.table.drop_in_place("ghi_w_m2")
    hourly.table[12, "ghi_w_m2"] = 1.0
    with pytest.raises(AttributeError):
        hourly.table = before
    assert hourly.table.equals(before)
    assert chain(pickle.loads(pickle.dumps(hourly))).result == chain(hourly).result
    assert repr(hourly) == f"Hourly(plant: {before.height:,} rows, 0 warnings)"


FORMS = {
    "polars": lambda frame: frame,
    "lazy": lambda frame: frame.lazy(),
    "arrow": lambda frame: frame.to_arrow(),
    "pandas": lambda frame: frame.to_pandas(),
    "pandas, time as the index": lambda frame: frame.to_pandas().set_index("time").rename_axis(None),
    "pandas, in UTC": lambda frame: frame.to_pandas().set_index("time").tz_localize("Etc/GMT+5").tz_convert("UTC"),
    "pandas, by period": lambda frame: frame.to_pandas().set_index("time").to_period("h"),
    "a file's headers and stamps": lambda frame: frame.select(
        pl.col("time").dt.strftime("%d/%m/%Y %H:%M").alias("Fecha"),
        (pl.col("ghi_w_m2") / 1000).alias("GHI [kW/m2]"),
        pl.col("temp_air_c").alias("Temperatura (°C)"),
    ),
    "in pieces": lambda frame: [frame.head(4000), frame.slice(4000).to_pandas()],
}


@pytest.mark.parametrize("form", FORMS)
def test_a_frame_of_any_kind_is_read_as_its_file(form):
    plant, frames = plants.solar()
    given, own = stages.ingest(plant, site=FORMS[form](frames["site"])).table, stages.ingest(plant).table
    assert given.select("source", "variable", "time").equals(own.select("source", "variable", "time"))
    assert (given["value"] - own["value"]).abs().max() < 1e-9


def test_a_frame_is_read_under_its_sources_keys_and_replaces_only_its_own_side():
    plant = write_plant(
        "solar", secondary=decade("solar").secondary, series={"site": {"files": "gone.csv", "utc_offset_h": 0}}
    )
    in_utc = site_year("solar").with_columns(pl.col("time").dt.offset_by("5h"))
    measured = stages.ingest(plant, site=in_utc)
    firsts = dict(measured.table.group_by("source").agg(pl.col("time").min()).rows())
    assert firsts == {"site": site_year("solar")["time"][0], "secondary": decade("solar").secondary["time"][0]}
    result = stages.write(chain(measured), "lake", official=True)
    assert official()["run_id"].item() == result.run_id
    assert "side_replaced" in codes(result.to_dict())
    assert "side_replaced" not in current("findings")["code"], "it is true of the call, not of the run"


def test_a_day_on_which_nothing_arrived_changes_nothing():
    plant, year = plants.solar()[0], site_year("solar")
    assert stages.ingest(plant, site=[year.clear(), year]).run_id == stages.ingest(plant, site=year).run_id


@pytest.mark.slow
def test_a_plant_as_a_dict_is_the_plant_of_its_file_and_may_hold_frames():
    plant, frames = plants.solar()
    content = yaml.safe_load(plant.read_text())
    ran = enficc.run(plant, lake="ran")
    assert enficc.run(content, lake="lake").run_id == ran.run_id
    holding = enficc.run(
        content | {"series": {"site": frames["site"].to_pandas(), "secondary": {"files": [frames["secondary"]]}}},
        lake="lake",
    )
    del content["series"]
    beside = enficc.run(content, lake="lake", **frames)
    assert holding.monthly == beside.monthly == ran.monthly
    assert official()["run_id"].item() == beside.run_id
    assert cli("verify", "--all", "--lake", "lake").status == 0


def test_a_dict_takes_a_table_of_rows_as_a_frame():
    content = plant_content("wind")
    turbines = pl.DataFrame(content["wind"]["turbines"]).to_pandas()
    with_frame = content | {"wind": content["wind"] | {"turbines": turbines}}
    assert enficc.load_plant(with_frame).plant == enficc.load_plant(content).plant


def test_simulate_takes_any_frame():
    hours = site_year("solar").head(48)
    wanted = enficc.simulate(plant_content("solar"), series=hours)
    for form in ("pandas", "arrow", "pandas, in UTC", "a file's headers and stamps"):
        assert enficc.simulate(plant_content("solar"), series=FORMS[form](hours)).equals(wanted)


@pytest.mark.slow
def test_a_result_gives_its_tables_and_prints_in_a_few_lines():
    plant, _ = plants.solar(keys={"name": "<b>Sol</b>"})
    for result in (enficc.run(plant, lake="lake"), enficc.run(plant, lake="lake")):  # Computed, then reused.
        for name in RUN_TABLES:
            assert pickle.loads(pickle.dumps(result)).table(name).equals(current(name))
    assert len(repr(result).splitlines()) <= 5
    assert f"{result.enficc_kwh_day:,} kWh/day" in str(result)
    assert "<table" in result._repr_html_()


@pytest.mark.parametrize(
    "call",
    [
        lambda plant: enficc.run(3),
        lambda plant: enficc.run(site_year("solar")),
        lambda plant: enficc.run(plant, site=3),
        lambda plant: enficc.run(plant, site={"a": [1]}),
        lambda plant: enficc.run(plant, lake=None),
        lambda plant: enficc.run(plant, model=["xm"]),
        lambda plant: enficc.run(plant_content("solar") | {"cen_mw": object()}),
        lambda plant: enficc.run(plant, secondary=pl.DataFrame({"a": [1]})),
        lambda plant: enficc.run(plant, secondary=pl.DataFrame()),
        lambda plant: enficc.simulate(plant, series=1.5),
        lambda plant: enficc.run_auction(None),
        lambda plant: enficc.load_plant(None),
        lambda plant: stages.ingest(plant, site=[]),
        lambda plant: stages.ingest(plant, site={"other": site_year("solar")}),
        lambda plant: stages.ingest(plant, site=site_year("solar").to_pandas()[["time", "time"]]),
        lambda plant: stages.ingest(plant, site=site_year("solar"), declared=site_year("solar")),
        lambda plant: stages.ingest(plants.two_masts()[0], site=site_year("wind")),
        lambda plant: stages.validate(site_year("solar")),
        lambda plant: stages.resample(stages.ingest(plant)),
        lambda plant: stages.write(stages.ingest(plant)),
        lambda plant: stages.write(chain(stages.ingest(plant, model="physical")), official=True),
        lambda plant: enficc.run(plant).table("daily"),
    ],
)
def test_a_wrong_argument_is_an_input_error(call):
    with pytest.raises(enficc.InputError) as refused:
        call(plants.solar()[0])
    assert refused.value.text("es") != str(refused.value)


def test_pandera_validates_at_every_boundary_of_an_ordinary_run(monkeypatch):
    seen, validate = Counter(), pa.DataFrameSchema.validate

    def counting(schema, frame, **options):
        assert isinstance(frame, pl.DataFrame), "of a LazyFrame, pandera checks no value"
        seen[schema.name] += 1
        return validate(schema, frame, **options)

    monkeypatch.setattr(pa.DataFrameSchema, "validate", counting)
    assert enficc.run(plants.solar()[0], lake="lake").doubts == []
    written = [name for name in RUN_TABLES if current(name).height]
    assert {"enficc", "monthly", "eda", "hourly", "checks", "site_hours"} <= set(written)
    due = [*schemas.STAGES.values(), *(schemas.TABLES[name] for name in (*written, "official", *2 * ["measurements"]))]
    assert seen == Counter(model.__name__ for model in due)


def test_a_stage_that_breaks_its_schema_gives_no_figure_whatever_the_users_pandera_settings(monkeypatch):
    from pandera.config import config_context

    from enficc.series import prepare

    to_hourly = prepare.to_hourly

    def lit_at_night(*arguments):
        frame, thin = to_hourly(*arguments)
        return frame.with_columns(pl.col("ghi_w_m2") + 5), thin

    monkeypatch.setattr(prepare, "to_hourly", lit_at_night)
    with config_context(validation_enabled=False), pytest.raises(RuntimeError, match="no_light_at_night"):
        enficc.run(plants.solar()[0], lake="lake")
