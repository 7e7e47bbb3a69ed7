"""An exported request meets none of the conditions on which XM's calculator stops, and keeps the energy."""

import json
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from enficc.base.errors import InputError
from enficc.pipeline.energy_model import produce
from enficc.plant.even_curve import with_sound_curve
from enficc.plant.load import plant_from_mapping
from enficc.plant.masts import on_declared_series, targets_of
from enficc.plant.schema import Plant
from enficc.plant.xm_request import to_request
from enficc.reports.runnable_request import FiledSeries, runnable_request
from tests.reports.xm_conditions import mean_density, stops
from tests.support import ROOT, cli, decade, plant_content, run, write_plant

HOURS, SEEDS = 240, 120
WIND_CONDITIONS = {
    "calm point",
    "not rising",
    "unequal curves",
    "same density",
    "no circuit",
    "one turbine",
    "offshore",
}


@pytest.fixture
def no_workbooks(monkeypatch):
    monkeypatch.setattr("enficc.reports.export.workbook_bytes", lambda *_: b"")


def random_weather(generator, pressure_hpa):
    columns = {
        "wind_speed_m_s": generator.uniform(4, 11) * generator.weibull(2.2, HOURS),
        "wind_direction_deg": generator.uniform(0, 360, HOURS),
        "temp_air_c": generator.uniform(8, 30) + generator.normal(0, 2, HOURS),
        "pressure_hpa": pressure_hpa + generator.normal(0, 3, HOURS),
    }
    stamps = [datetime(2020, 1, 1) + timedelta(hours=hour) for hour in range(HOURS)]
    return pl.DataFrame({"time": stamps} | {name: values.round(2) for name, values in columns.items()})


def density_of(frame):
    return mean_density(frame["temp_air_c"], frame["pressure_hpa"])


def random_type(generator, name, site_density):
    cut_in, rated, cut_out = generator.choice([2.5, 3, 4]), generator.uniform(10, 14), generator.choice([20, 22.5, 25])
    rated_kw, step = generator.uniform(2000, 6000), generator.choice([0.25, 0.5, 1, 2])
    speeds = np.arange(generator.choice([0, 0, 1, cut_in]), cut_out + generator.choice([0.01, 3]), step)
    share = np.clip((speeds - cut_in) / (rated - cut_in), 0, 1)
    powers = rated_kw * share**2 * (3 - 2 * share)
    thrusts = np.where(speeds < cut_in, 0, 0.8 / (1 + (speeds / rated) ** 4))
    curve = pl.DataFrame({"speed_m_s": speeds, "power_kw": powers.round(1), "thrust_coefficient": thrusts.round(3)})
    return {
        "name": name,
        "hub_height_m": 100,
        "rotor_diameter_m": generator.uniform(100, 160),
        "rated_power_kw": rated_kw,
        "rated_speed_m_s": rated,
        "rated_density_kg_m3": float(generator.choice([1.225, 1.225, site_density])),
        "cut_in_m_s": float(cut_in),
        "cut_out_m_s": float(cut_out),
        "curve": curve.to_dicts(),
    }


def random_farm(seed):
    """A plant on one or two masts, from the coast to the Andes, and each file's weather."""
    generator = np.random.default_rng(seed)
    pressure_hpa, masts = generator.choice([1010, 1000, 900, 750]), generator.choice([1, 1, 2])
    frames = {f"M{number}": random_weather(generator, pressure_hpa) for number in range(masts)}
    kinds = [random_type(generator, f"K{n}", density_of(frames["M0"])) for n in range(generator.integers(1, 4))]
    turbines = [
        {
            "id": f"T{number}",
            "type": str(generator.choice([kind["name"] for kind in kinds])),
            "mast": f"M{number % masts}",
            "latitude_deg": 12.2 + 0.006 * number,
            "longitude_deg": -72 + generator.uniform(-0.005, 0.005),
            "elevation_m": 20,
        }
        for number in range(generator.choice([1, 3, 3, 4, 4, 5, 5, 6]))
    ]
    ids = [turbine["id"] for turbine in turbines]
    wired = [ids, ids, ids, ids, [], [], [], ids[1:]][generator.integers(8)]
    farm = {
        "offshore": bool(generator.random() < 0.06),
        "turbine_types": kinds,
        "turbines": turbines,
        "circuits": [{"resistance_ohm_km": 0.2, "turbines": wired}] if wired else [],
    }
    sources = [{"name": name, "files": name, "latitude_deg": 12.2, "longitude_deg": -72} for name in frames]
    series = {"declared": sources, "rests_on_site_data": bool(masts > 1 or generator.random() < 0.5)}
    return Plant.model_validate(plant_content("wind") | {"wind": farm, "series": series}), frames


def requested(plant, frames):
    series = [FiledSeries(target.name, target, frames[target.name]) for target in targets_of(plant)[0]]
    return runnable_request(plant, series)


def energy_kwh(plant, frames):
    targets = targets_of(plant)[0]
    return produce(
        plant, targets, {one.name: frames[one.mast.files[0].path] for one in targets}, 0, ()
    ).energy_kwh.sum()


def with_even_curves(plant):
    kinds = [with_sound_curve(kind) for kind in plant.wind.turbine_types]
    return plant.model_copy(update={"wind": plant.wind.model_copy(update={"turbine_types": kinds})})


@pytest.mark.slow
def test_every_request_can_be_run_and_keeps_the_energy_or_its_refusal_is_right():
    met, outcomes = Counter(), Counter()
    for seed in range(SEEDS):
        plant, frames = random_farm(seed)
        densities, targets = {name: density_of(frame) for name, frame in frames.items()}, targets_of(plant)[0]
        as_typed = stops(to_request(on_declared_series(plant, targets, [[one.name] for one in targets])), densities)
        met.update(as_typed)
        if as_typed & {"one turbine", "offshore"} or ("no circuit" in as_typed and plant.wind.circuits):
            with pytest.raises(InputError) as refusal:
                requested(plant, frames)
            assert refusal.value.said.key != "xm_cannot_run.curves", seed
            continue
        try:
            request = requested(plant, frames)
            outcomes["written"] += 1
        except InputError as error:
            assert error.said.key == "xm_cannot_run.curves", seed
            outcomes["cured"] += 1
            plant = with_even_curves(plant)
            request = requested(plant, frames)
        outcomes.update({change.key for change in request.changes})
        content = json.loads(json.dumps(request.content))
        assert stops(content, densities) == set(), seed
        read_back = plant_from_mapping(content).plant
        assert energy_kwh(read_back, frames) == pytest.approx(energy_kwh(plant, frames), rel=1e-4), seed
    assert {condition for condition, count in met.items() if count >= 3} == WIND_CONDITIONS
    assert outcomes["request_mended.calm"] > 0
    assert 0 < outcomes["cured"] < outcomes["written"] / 10


def stops_of_export(folder):
    densities = {}
    for path in Path(folder).glob("xm-series*"):
        table = pl.read_parquet(path)
        if "PresionAtmosferica" in table.columns:
            densities[path.name] = mean_density(table["Ta"].cast(float), table["PresionAtmosferica"].cast(float))
    return stops(json.loads(Path(folder, "xm-request.json").read_bytes()), densities)


@pytest.mark.slow
def test_a_turbine_file_gives_a_request_that_runs(no_workbooks):
    farm = plant_content("wind")["wind"]
    kind = {"name": farm["turbine_types"][0]["name"], "hub_height_m": 100}
    farm |= {"turbine_types": [kind | {"file": str(ROOT / "data/equipment/made-up-turbine.wtg")}], "circuits": []}
    plant = write_plant("wind", declared=decade("wind").site, keys={"wind": farm})
    ran = cli("export", plant, "--out", "out")
    assert "0 m/s" in ran.out
    assert stops_of_export("out") == set()
    own, again = ([one["energy_kwh"] for one in run(file).json["monthly"]] for file in (plant, "out/xm-request.json"))
    assert again == pytest.approx(own, rel=1e-4)


def test_with_no_request_the_forms_are_written_and_an_earlier_request_is_pointed_out(no_workbooks):
    Path("out").mkdir()
    Path("out/xm-request.json").write_text("{}")
    ran = cli("export", write_plant("wind", case="wind-offshore", declared=decade("wind").site), "--out", "out")
    said = " ".join(ran.out.split())
    assert ran.status == 0
    assert "No request is written: XM's published calculator stops on every offshore farm" in said
    assert "is from an earlier export" in said
    assert Path("out/formato-21.xlsx").exists()
    assert not Path("out/xm-series.parquet").exists()


def test_several_series_without_site_data_make_no_request():
    plant, frames = next(pair for pair in map(random_farm, range(SEEDS)) if len(targets_of(pair[0])[0]) > 1)
    plant = plant.model_copy(update={"series": plant.series.model_copy(update={"rests_on_site_data": False})})
    with pytest.raises(InputError, match="one series"):
        requested(plant, frames)


@pytest.mark.slow
def test_a_solar_plant_without_site_data_is_told_xms_factor_with_no_cap(no_workbooks):
    farm = plant_content("solar")["solar"]
    farm["groups"][0]["module"]["technology"] = "polysi"
    keys = {"solar": farm, "cen_mw": plant_content("solar")["cen_mw"] / 4}
    plant = write_plant("solar", secondary=decade("solar").secondary, keys=keys)
    result, ran = run(plant).json, cli("export", plant, "--out", "out")
    assert result["binding"] == "cap"
    assert f"will print an ENFICC of {round(0.8 * result['lowest_em_kwh_day']):,} kWh/day" in " ".join(ran.out.split())
    assert stops_of_export("out") == set()


def test_what_xm_will_print_is_what_it_printed(shared, no_workbooks):
    """An outside reference."""
    case = shared / "reference" / "decade" / "solar-bifacial-tracker"
    expected = json.loads(Path(f"{case}.expected.json").read_text())["enficc_kwh_day"]
    said = " ".join(cli("export", f"{case}.plant.json").out.split())
    printed = said.partition("will print an ENFICC of ")[2].split()[0]
    assert int(printed.replace(",", "")) == pytest.approx(expected, rel=1e-4)
