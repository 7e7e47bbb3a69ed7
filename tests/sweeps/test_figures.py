"""A swept design equals the run of the same plant. Expected values are those runs, on files edited by hand."""

import random
from pathlib import Path
from unittest import mock

import polars as pl
import pytest
import yaml

import enficc
from enficc.solar import model as solar_model
from enficc.sweeps import weather
from enficc.wind import wakes
from tests.support import plant_content, run
from tests.sweeps.support import assert_same, declared, edited, measured_wind, result_of, swept

pytestmark = pytest.mark.slow


def solar_by_hand(design):
    def change(content):
        content["solar"]["albedo"] = design["albedo"]
        for group in content["solar"]["groups"]:
            group["module"]["noct_c"] = design["noct_c"]
            for subarray in group["subarrays"]:
                subarray |= {key: design[key] for key in ("max_rotation_deg", "tilt_deg", "strings") if key in design}

    return change


def wind_by_hand(design):
    def change(content):
        content["connection_limit_mw"] = design["connection_limit_mw"]
        content.setdefault("losses", {})["transformer_pct"] = design["transformer_pct"]
        for kind in content["wind"]["turbine_types"]:
            kind["hub_height_m"] = design["hub_height_m"]

    return change


def solar_grid(seed, angle):
    draw = random.Random(seed)
    strings = plant_content("solar")["solar"]["groups"][0]["subarrays"][0]["strings"]
    values = {angle: draw.sample(range(5, 40), 2), "albedo": [0.2, 0.3], "noct_c": draw.sample(range(41, 49), 2)}
    return values | {"strings": [strings, strings + draw.randint(1, 3)]}


def wind_grid(seed):
    draw, cen_mw = random.Random(seed), plant_content("wind")["cen_mw"]
    limits = [cen_mw, round(cen_mw * draw.uniform(0.4, 0.6), 2)]
    return {"hub_height_m": draw.sample(range(90, 130), 2), "transformer_pct": [1, 2.5], "connection_limit_mw": limits}


def texts(grid):
    return [f"{key}={','.join(map(str, values))}" for key, values in grid.items()]


@pytest.mark.parametrize(
    ("case", "angle", "model"),
    [("solar-fixed", "tilt_deg", "physical"), ("solar-bifacial-tracker", "max_rotation_deg", "xm")],
)
def test_solar_designs_equal_their_runs(case, angle, model):
    plant = declared("solar", case=case)
    rows = swept(plant, *texts(solar_grid(1, angle)), flags=["--model", model]).json
    assert len({row["annual_mwh"] for row in rows}) == 16
    for row in random.Random(1).sample(rows, 3):
        assert_same(row, result_of(edited(plant, solar_by_hand(row["design"])), model))


def test_wind_designs_equal_their_runs_on_one_series_for_each_hub_height():
    plant = measured_wind()
    with mock.patch.object(weather, "from_channels", wraps=weather.from_channels) as building:
        rows = swept(plant, *texts(wind_grid(2))).json
    assert (building.call_count, len({row["annual_mwh"] for row in rows})) == (2, 8)
    for row in (rows[1], rows[7]):
        assert_same(row, result_of(edited(plant, wind_by_hand(row["design"]))))
    assert rows[1]["connection_clipping_pct"] > rows[0]["connection_clipping_pct"]
    assert rows[0]["enficc_kwh_day_per_turbine"] == pytest.approx(
        rows[0]["enficc_kwh_day"] / rows[0]["turbines"], abs=0.01
    )


@pytest.mark.server
def test_designs_on_dask_equal_their_runs():
    import distributed

    solar, wind = declared("solar", plant_id="sun"), measured_wind()
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        flags = ["--scheduler", cluster.scheduler_address]
        for plant, grid, by_hand in (
            (solar, solar_grid(3, "tilt_deg"), solar_by_hand),
            (wind, wind_grid(3), wind_by_hand),
        ):
            with mock.patch("enficc.sweeps.figures.from_series", side_effect=AssertionError):
                rows = swept(plant, *texts(grid), flags=flags).json
            row = random.Random(3).choice(rows)
            assert row["enficc_kwh_day"] == run(edited(plant, by_hand(row["design"]))).json["enficc_kwh_day"]


def test_light_and_wakes_are_computed_once_for_the_designs_that_share_them():
    with mock.patch.object(solar_model, "plane_of", wraps=solar_model.plane_of) as planes:
        swept(declared("solar"), "dc_losses_pct=1:4:1", "tilt_deg=5")
        alone = planes.call_count
        swept(declared("solar"), "dc_losses_pct=1:4:1", "tilt_deg=5,6,7")
    each = len(
        {one.get("azimuth_deg") for group in plant_content("solar")["solar"]["groups"] for one in group["subarrays"]}
    )
    assert planes.call_count - 2 * alone == 2 * each
    with mock.patch.object(wakes, "farm_power_kw", wraps=wakes.farm_power_kw) as farm:
        swept(declared("wind"), "ihf=0.1")
        alone = farm.call_count
        swept(declared("wind"), "ihf=0.1:0.13:0.01")
    assert farm.call_count == 2 * alone


def test_a_connection_limit_that_the_file_leaves_out_follows_cen():
    plant = declared("solar", keys={"connection_limit_mw": None})
    half = plant_content("solar")["cen_mw"] / 2
    (row,) = swept(plant, f"cen_mw={half}").json
    assert row["connection_clipping_pct"] > 1
    assert_same(row, result_of(edited(plant, lambda content: content.update(cen_mw=half))))


def test_a_key_of_the_series_rebuilds_it_and_a_rejection_is_a_row():
    plant = measured_wind()
    rows = swept(plant, "series.site.shear_exponent=0.1", "window_years=10,30").json
    assert [row["status"] for row in rows] == ["ok", "rejected"]
    assert_same(
        rows[0], result_of(edited(plant, lambda content: content["series"]["site"][0].update(shear_exponent=0.1)))
    )


def test_layouts_and_turbine_types_are_chosen_by_file_and_written_whole():
    plant = declared("wind", folder="plants")
    farm = plant_content("wind")["wind"]
    fewer = [
        {key: one[key] for key in ("id", "latitude_deg", "longitude_deg", "elevation_m")}
        for one in farm["turbines"][:-1]
    ]
    pl.DataFrame(fewer).write_csv("plants/fewer.csv")
    kind = farm["turbine_types"][0] | {
        "name": "wider",
        "rotor_diameter_m": farm["turbine_types"][0]["rotor_diameter_m"] + 9,
    }
    Path("wider.yaml").write_text(yaml.safe_dump(kind))
    plant = edited(plant, lambda content: content["wind"].pop("circuits"), "plant.yaml")
    rows = swept(
        plant, "layout=fewer.csv,absent.csv", "turbine_type=wider.yaml", flags=["--write", "out/best.yaml"]
    ).json
    assert "absent.csv" in rows[1]["reason"]
    assert_same(
        rows[0], result_of(edited(plant, lambda content: content["wind"].update(turbines=fewer, turbine_types=[kind])))
    )
    assert_same(rows[0], result_of("out/best.yaml"))


def test_python_gives_the_commands_rows():
    plant = declared("solar")
    with mock.patch("warnings.warn"):
        rows = enficc.sweep(plant, {"tilt_deg": [5, 12.5], "dc_ac_ratio": "1.2:1.4:0.2"}, lake="lake")
    assert rows == swept(plant, "tilt_deg=5,12.5", "dc_ac_ratio=1.2,1.4").json
    assert [row["dc_ac_ratio"] for row in rows[:2]] == pytest.approx([1.2, 1.4], rel=0.05)
    assert rows[1]["clipping_pct"] > rows[0]["clipping_pct"]
    assert rows[1]["enficc_kwh_day_per_mwp"] < rows[0]["enficc_kwh_day_per_mwp"]
