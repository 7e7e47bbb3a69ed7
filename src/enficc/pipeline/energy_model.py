"""Running a plant's energy model on its hourly tables."""

from collections.abc import Collection, Mapping, Sequence
from typing import Literal

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, Floats, Ints, Variable
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note
from enficc.physics.energy_chain import Production
from enficc.plant.masts import Target
from enficc.plant.schema import Plant

Model = Literal["xm", "physical"]


def switches_of(plant: Plant, model: Model) -> list[str]:
    """None for ``xm``; for ``physical``, all that the plant file leaves on."""
    farm = plant.wind or plant.solar
    return [] if model == "xm" or farm is None else [name for name, on in farm.switches if on]


def require_equipment(plant: Plant) -> None:
    if plant.wind is None and plant.solar is None:
        raise InputError("no_solar_section")


def stamps_s(frames: Mapping[str, pl.DataFrame]) -> Ints:
    return next(iter(frames.values()))["time"].dt.epoch("s").to_numpy()


def produce(
    plant: Plant,
    targets: Sequence[Target],
    frames: Mapping[str, pl.DataFrame],
    ihf: float,
    switches: Collection[str],
) -> Production:
    """``frames`` has a table per target, all on the same hours and with no value missing."""

    def rows(variable: Variable) -> Floats:
        return np.array([frames[target.name][COLUMN[variable]].to_numpy() for target in targets])

    # Imported here, so that a plant loads only its own model's libraries.
    if plant.wind is None:
        from enficc.solar.model import solar_production

        return solar_production(plant, ihf, stamps_s(frames), rows("ghi")[0], rows("temp_air")[0], switches)
    from enficc.wind.model import HubWeather, wind_production

    weather = HubWeather(rows("wind_speed"), rows("wind_direction"), rows("temp_air"), rows("pressure"))
    series_of = {turbine: row for row, target in enumerate(targets) for turbine in target.turbine_ids}
    return wind_production(plant, ihf, weather, series_of, switches)


def remarks_on_model(plant: Plant, model: Model) -> list[Finding]:
    if model != "xm":
        return [note("not_the_official_figure")]
    given: dict[str, object] = {}
    if plant.wind is not None:
        speed_ups = any(turbine.speed_ups for turbine in plant.wind.turbines)
        given = {
            "neighbours": plant.wind.neighbours,
            "speed_ups": speed_ups,
            "roughness_length_m": plant.wind.roughness_length_m,
        }
    elif plant.solar is not None:
        given = {"ground_cover_ratio": plant.solar.ground_cover_ratio}
    ignored = [key for key, value in given.items() if value]
    return [note("inputs_ignored", keys=ignored)] if ignored else []
