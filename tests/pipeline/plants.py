"""Plants of each kind for the tests of the stages, all on synthetic weather, and the chain of the contract."""

import polars as pl

from enficc import stages
from tests.support import decade, plant_content, site_year, write_plant

AFTER_INGEST = ("validate", "resample", "correlate", "extrapolate", "model_energy", "firm_energy")


def chain(value, until="firm_energy"):
    """Through each later stage, up to that one."""
    order = ("ingest", *AFTER_INGEST)
    for name in order[order.index(value.stage) + 1 : order.index(until) + 1]:
        value = getattr(stages, name)(value)
    return value


def solar(**options):
    frames = {"site": site_year("solar"), "secondary": decade("solar").secondary}
    return write_plant("solar", **frames, **options), frames


def rejected(**options):
    frames = {
        "site": site_year("solar"),
        "secondary": decade("solar", seed=7).secondary.with_columns(pl.col("temp_air_c").reverse()),
    }
    return write_plant("solar", **frames, **options), frames


def declared(**options):
    frames = {"declared": decade("solar").site}
    return write_plant("solar", **frames, **options), frames


def two_masts(**options):
    farm = plant_content("wind")["wind"]
    turbines = farm["turbines"]
    for place, turbine in enumerate(turbines):
        turbine["mast"] = "north" if 2 * place < len(turbines) else "south"
    north = site_year("wind")
    frames = {"north": north, "south": north.with_columns(pl.col("wind_speed_m_s") * 0.96)}
    sources = []
    for (name, frame), turbine in zip(frames.items(), (turbines[0], turbines[-1]), strict=True):
        frame.write_parquet(f"{name}.parquet")
        place = {key: turbine[key] for key in ("latitude_deg", "longitude_deg")}
        sources.append({"name": name, "files": f"{name}.parquet", "height_m": 80, "shear_exponent": 0.1, **place})
    secondary = decade("wind").secondary
    plant = write_plant("wind", secondary=secondary, series={"site": sources}, keys={"wind": farm}, **options)
    return plant, {"site": frames, "secondary": secondary}
