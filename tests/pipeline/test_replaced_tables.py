"""A table of the user's own in the place of a stage's: refused with its rows, or stored, priced and verified."""

import shutil
from datetime import datetime
from pathlib import Path

import polars as pl
import pytest

import enficc
from enficc import stages
from tests.pipeline import plants
from tests.pipeline.plants import chain
from tests.support import cli, current, decade, site_year, write_plant

REASON = "Soiling, from the <weekly> readings"
GHI, TIME = pl.col("ghi_w_m2"), pl.col("time")
NOON, MIDNIGHT = datetime(2019, 3, 4, 12), datetime(2019, 3, 4)
OF_GHI = pl.when(variable="ghi").then(pl.col("value") * 0.9).otherwise("value").alias("value")
A_TENTH_LESS = {
    "ingest": OF_GHI,
    "validate": OF_GHI,
    "resample": GHI * 0.9,
    "extrapolate": GHI * 0.9,
    "model_energy": pl.col("energy_kwh") * 0.9,
}


def at(stage, plant=None):
    return chain(stages.ingest(plant or plants.solar()[0]), stage)


def changed(table, when, **values):
    return table.with_columns(
        pl.when(when).then(pl.lit(value)).otherwise(name).alias(name) for name, value in values.items()
    )


@pytest.mark.slow
@pytest.mark.parametrize("stage", A_TENTH_LESS)
def test_it_is_stored_priced_and_verified_from_the_lake_alone(stage):
    plant, _ = plants.solar(folder="plant")
    plain = enficc.run(plant, lake="lake")
    value = at(stage, plant)
    table = value.table.with_columns(A_TENTH_LESS[stage])
    other = value.replace(table.sample(fraction=1, shuffle=True, seed=0).to_pandas(), reason=REASON)
    assert other.table.sort(pl.all()).equals(table.sort(pl.all()))
    assert other.run_id == value.replace(table, reason=REASON).run_id != value.run_id
    assert other.run_id != value.replace(table, reason="Another").run_id

    result = stages.write(chain(other), "lake")
    assert result.enficc_kwh_day == pytest.approx(0.9 * plain.enficc_kwh_day, rel=0.012)
    (doubt,) = (doubt for doubt in result.doubts if doubt.code == "table_replaced")
    assert doubt.doubt_status == "open"
    assert REASON in doubt.message
    assert doubt.enficc_without_kwh_day == plain.enficc_kwh_day
    assert doubt.price_kwh_day == result.enficc_kwh_day - plain.enficc_kwh_day
    assert current("enficc")["run_id"].item() == result.run_id
    assert pl.read_parquet("lake/official/*.parquet")["run_id"].item() == plain.run_id

    shutil.rmtree("plant")
    verified = cli("verify", result.run_id, "--lake", "lake", "--json").json
    assert verified["verdict"] == "confirmed"
    assert verified["recomputed_enficc_kwh_day"] == result.enficc_kwh_day


@pytest.mark.slow
def test_the_report_shows_it_and_verify_notices_another_table():
    hourly = at("resample")
    firm = chain(hourly.replace(hourly.table.with_columns(GHI * 0.9), reason=REASON))
    result = stages.write(firm, "lake", official=True)
    assert pl.read_parquet("lake/official/*.parquet")["run_id"].item() == result.run_id
    lit = hourly.table.filter(GHI > 0).group_by("source").len()
    counted = {one.source: one.count for one in result.quality if one.code == "table_replaced"}
    assert counted == dict(lit.rows())

    assert cli("report", "--lake", "lake", "--out", "page.html", "--language", "es").status == 0
    page = Path("page.html").read_text(encoding="utf-8")
    assert "Soiling, from the &lt;weekly&gt; readings" in page
    assert f"{result.doubts[0].enficc_without_kwh_day:,}".replace(",", ".") in page
    assert cli("unpack", "plant", "--lake", "lake", "--out", "unpacked").status == 2

    (stored,) = (
        path
        for path in Path("lake/inputs").iterdir()
        if b"source" in path.read_bytes() and path.read_bytes().startswith(b"PAR1")
    )
    hourly.table.write_parquet(stored)
    assert cli("verify", "plant", "--lake", "lake", "--json").json["verdict"] == "altered"


@pytest.mark.slow
def test_each_of_several_is_priced_from_the_one_before():
    hourly = at("resample")
    first = hourly.replace(hourly.table.with_columns(GHI * 0.95), reason="Soiling")
    energy = chain(first, "model_energy")
    both = chain(energy.replace(energy.table.with_columns(pl.col("energy_kwh") * 0.5), reason="Curtailment"))
    figures = [chain(value).enficc_kwh_day for value in (hourly, first, both)]
    assert [doubt.price_kwh_day for doubt in both.result.doubts] == [figures[1] - figures[0], figures[2] - figures[1]]
    result = stages.write(both, "lake")
    assert result.losses[-1].step == "replaced"
    assert cli("verify", "plant", "--lake", "lake").status == 0
    assert cli("report", "--lake", "lake").status == 0
    for command in ("risk", "explain", "export"):
        assert "in the place of the model's energy" in " ".join(cli(command, "plant", "--lake", "lake").text.split())


@pytest.mark.slow
def test_a_replaced_table_does_not_make_another_doubt_look_free():
    stepped = decade("solar").secondary.with_columns(
        pl.when(datetime(2015, 1, 1) > TIME).then(GHI * 0.8).otherwise(GHI)
    )
    hourly = at("resample", write_plant("solar", secondary=stepped))
    plain = chain(hourly).result.doubts
    assert plain[0].price_kwh_day
    doubts = chain(hourly.replace(hourly.table.with_columns(GHI * 0.99), reason="Soiling")).result.doubts
    assert [(one.code, one.price_kwh_day) for one in doubts if one.code != "table_replaced"] == [
        (one.code, one.price_kwh_day) for one in plain
    ]


@pytest.mark.slow
@pytest.mark.parametrize("own", ["frames", "replaced"])
def test_a_plain_run_that_takes_the_place_of_a_flows_official_figure_says_so(own):
    plant = plants.solar()[0]

    def flows_run(share, official):
        if own == "frames":
            value = stages.ingest(plant, site=site_year("solar").with_columns(GHI * share))
        else:
            hourly = at("resample", plant)
            value = hourly.replace(hourly.table.with_columns(GHI * share), reason=REASON)
        return stages.write(chain(value), "lake", official=official)

    def warnings_of(result):
        return [one.message for one in result.findings if one.code == "flows_figure_replaced"]

    flows_run(0.99, True)
    next_day = flows_run(0.98, True)
    assert warnings_of(next_day) == []
    assert warnings_of(enficc.run(plant, lake="lake", model="physical")) == []
    (said,) = warnings_of(enficc.run(plant, lake="lake"))
    assert next_day.run_id in said
    flows_run(0.97, None)
    history = cli("history", next_day.plant_id, "--lake", "lake", "--json").json
    assert [place for place, entry in enumerate(history) if entry["what_if"]] == [2, 4]
    assert cli("history", next_day.plant_id, "--lake", "lake").out.count("what-if") == 2
    assert warnings_of(enficc.run(plant, lake="lake")) == []


@pytest.mark.slow
def test_rows_that_are_left_out_are_gaps_which_the_rules_judge():
    hourly = at("resample")
    kept = hourly.table.filter((pl.col("source") != "site") | (TIME.dt.month() != 6))
    result = chain(
        hourly.replace(kept.select("source", "time", "ghi_w_m2", "temp_air_c"), reason="June was shaded")
    ).result
    assert result.findings[0].code == "site_year_incomplete"
    assert result.doubts[0].enficc_without_kwh_day == chain(hourly).enficc_kwh_day


@pytest.mark.slow
def test_each_mast_keeps_its_own_hours():
    hourly = at("resample", plants.two_masts()[0])
    same = chain(hourly.replace(hourly.table, reason="No change")).result
    assert same.monthly == chain(hourly).result.monthly
    slower = pl.when(source="south").then(pl.col("wind_speed_m_s") * 0.9).otherwise("wind_speed_m_s")
    other = hourly.replace(hourly.table.with_columns(wind_speed_m_s=slower), reason="Recalibrated")
    before, after = (chain(one, "extrapolate").table for one in (hourly, other))
    assert before.filter(series="north").equals(after.filter(series="north"))
    assert after.filter(series="south")["wind_speed_m_s"].mean() == pytest.approx(
        0.9 * before.filter(series="south")["wind_speed_m_s"].mean()
    )


ON_SITE = pl.col("source") == "site"
BREACHES = [
    ("resample", ON_SITE & (TIME == NOON), {"ghi_w_m2": -5.0}, "in_range"),
    ("resample", ON_SITE & (TIME == NOON), {"temp_air_c": 70.0}, "temp_air_in_range"),
    ("resample", ON_SITE & (TIME == MIDNIGHT), {"ghi_w_m2": 40.0}, "no_light_at_night"),
    ("resample", ON_SITE & (TIME.dt.date() == NOON.date()), {"ghi_w_m2": 0.0}, "light_every_day"),
    ("resample", ON_SITE & (TIME == NOON), {"time": datetime(2019, 3, 4, 12, 30)}, "each_hour_once"),
    ("resample", ON_SITE & (TIME == NOON), {"time": None}, "not_nullable"),
    ("resample", ON_SITE & (TIME == NOON), {"time": datetime(2919, 3, 4, 12)}, "near_the_record"),
    ("resample", ON_SITE & (TIME == NOON), {"source": "elsewhere"}, "known_source"),
    ("ingest", ON_SITE & (TIME == NOON), {"sensor": "new"}, "known_sensor"),
    ("validate", ON_SITE & (TIME == MIDNIGHT) & (pl.col("variable") == "ghi"), {"value": 40.0}, "no_light_at_night"),
    ("extrapolate", TIME == NOON, {"temp_air_c": None}, "no_value_missing"),
    ("model_energy", TIME == NOON, {"energy_kwh": 1e9}, "within_the_connection_limit"),
    ("model_energy", TIME == NOON, {"energy_kwh": float("nan")}, "not_nullable"),
]


@pytest.fixture(scope="module")
def values(tmp_path_factory):
    value = stages.ingest(plants.solar(folder=tmp_path_factory.mktemp("values"))[0])
    return {stage: chain(value, stage) for stage in (*A_TENTH_LESS, "correlate", "firm_energy")}


@pytest.mark.parametrize(("stage", "when", "cells", "check"), BREACHES)
def test_one_that_breaks_its_schema_is_refused_with_its_rows(values, stage, when, cells, check):
    table = values[stage].table.reverse()
    rows = table.select(when.arg_true()).to_series().to_list()
    with pytest.raises(enficc.InputError) as refused:
        values[stage].replace(changed(table, when, **cells), reason="A slip")
    assert refused.value.rows.filter(check=check)["row"].to_list() == rows
    assert f"Row {rows[0]} fails" in str(refused.value)


@pytest.mark.parametrize(
    ("stage", "change", "words"),
    [
        ("resample", lambda table: table.drop("ghi_w_m2"), "ghi_w_m2 is missing"),
        ("resample", lambda table: table.with_columns(soiling=0.9), "soiling is not one of them"),
        ("resample", lambda table: table.with_columns(series=pl.lit("a")), "series is not one of them"),
        ("resample", lambda table: table.with_columns(TIME.dt.replace_time_zone("UTC")), "time is Datetime"),
        ("resample", lambda table: table.with_columns(GHI.cast(str)), "ghi_w_m2 is String"),
        ("resample", lambda table: table.filter(ON_SITE), "no row for secondary"),
        ("resample", lambda table: table.clear(), "no row for site"),
        ("resample", lambda table: pl.concat([table, table.head(1)]), "each_hour_once"),
        ("resample", lambda table: table.to_dicts(), "not list"),
        ("ingest", lambda table: pl.concat([table, table.head(1)]), "each_stamp_once"),
        ("extrapolate", lambda table: table.head(-24), "24 in all"),
        ("model_energy", lambda table: table.filter(TIME != NOON), "no row for site, 2019-03-04 12:00"),
        ("correlate", lambda table: table, "cannot be replaced"),
        ("firm_energy", lambda table: table, "cannot be replaced"),
    ],
)
def test_one_of_another_shape_is_refused(values, stage, change, words):
    with pytest.raises(enficc.InputError, match=words):
        values[stage].replace(change(values[stage].table), reason="A slip")


def test_it_needs_a_reason(values):
    with pytest.raises(enficc.InputError, match="Say why"):
        values["resample"].replace(values["resample"].table, reason=" ")
