"""Running a plant's energy model on its hourly tables."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
import polars as pl

from enficc.base.channels import COLUMN, Floats, Ints, Variable
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.physics.energy_chain import Production
from enficc.plant.masts import Target
from enficc.plant.schema import Plant
from enficc.rules.firm_energy import Calendar
from enficc.rules.ihf import ihf_of
from enficc.series.merge import MODEL_VARIABLES

if TYPE_CHECKING:
    from enficc.wind.model import HubWeather

Model = Literal["xm", "physical"]

# How far model xm is under Lillgrund's measured efficiency. benchmarks/offshore.py measures it, and a test holds it.
XM_UNDER_LILLGRUND = 0.31


def switches_of(plant: Plant, model: Model) -> list[str]:
    """The names of the departures of XM's calculator that a run puts right.

    Args:
        model: ``xm`` puts none right; ``physical``, all that the plant file leaves on.
    """
    farm = plant.wind or plant.solar
    if model == "xm" or farm is None:
        return []
    return [name for name, on in farm.switches if on]


def with_large_farm_effect(plant: Plant) -> Plant:
    """The plant with the switch ``large_farm`` off, as model ``physical`` took it up to release 1.1."""
    if plant.wind is None:
        return plant
    switches = plant.wind.switches.model_copy(update={"large_farm": False})
    return plant.model_copy(update={"wind": plant.wind.model_copy(update={"switches": switches})})


def require_equipment(plant: Plant) -> None:
    """Raise ``InputError`` for a plant with no ``wind`` or ``solar`` section, which only CREG 201 can do without."""
    if plant.wind is None and plant.solar is None:
        raise InputError("no_solar_section")


def stamps_s(frames: Mapping[str, pl.DataFrame]) -> Ints:
    """The start of each hour, in seconds since 1970 on the plant's clock.

    Args:
        frames: Hourly tables, all on the same hours.
    """
    return next(iter(frames.values()))["time"].dt.epoch("s").to_numpy()


def produce(
    plant: Plant,
    targets: Sequence[Target],
    frames: Mapping[str, pl.DataFrame],
    ihf: float,
    switches: Collection[str],
) -> Production:
    """Run the wind or the solar model (article 5 of CREG 101 006 or 101 007).

    Args:
        frames: By target name, hourly tables on the same hours and with no value missing.
        ihf: As a fraction.
        switches: From ``switches_of``.

    Returns:
        The kWh delivered in each hour, and what is left after each loss.
    """
    # Imported here, so that a plant loads only its own model's libraries.
    if plant.wind is None:
        from enficc.solar.model import solar_production

        (ghi,) = _rows(targets, frames, "ghi")  # A solar plant has one series.
        (temp,) = _rows(targets, frames, "temp_air")
        return solar_production(plant, ihf, stamps_s(frames), ghi, temp, switches)
    from enficc.wind.model import wind_production

    weather, series_of = wind_inputs(targets, frames)
    return wind_production(plant, ihf, weather, series_of, switches)


def _rows(targets: Sequence[Target], frames: Mapping[str, pl.DataFrame], variable: Variable) -> Floats:
    return np.array([frames[target.name][COLUMN[variable]].to_numpy() for target in targets])


def wind_inputs(targets: Sequence[Target], frames: Mapping[str, pl.DataFrame]) -> "tuple[HubWeather, dict[str, int]]":
    """A farm's hourly tables as the wind model takes them.

    Args:
        frames: As for ``produce``.

    Returns:
        The weather at hub height, with a row for each target; and by turbine id, its row.
    """
    from enficc.wind.model import HubWeather

    weather = HubWeather(*(_rows(targets, frames, variable) for variable in MODEL_VARIABLES["wind"]))
    return weather, {turbine: row for row, target in enumerate(targets) for turbine in target.turbine_ids}


def remarks_on_model(plant: Plant, model: Model) -> list[Finding]:
    """Notes on what the chosen model leaves out.

    Args:
        model: ``physical`` is not the official figure. ``xm`` ignores neighbours, terrain, roughness and the ground
            cover ratio, and leaves IHF out of a wind farm's hourly energy, against CREG 101 006 art. 5.6.
    """
    if model != "xm":
        return [note("not_the_official_figure")]
    given: dict[str, object] = {}
    ihf = ihf_of(plant).first_year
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
    remarks = [note("inputs_ignored", keys=ignored)] if ignored else []
    if plant.wind is not None and ihf > 0:
        remarks.append(note("ihf_left_out", ihf=ihf, value=1 / (1 - ihf) - 1))
    return remarks


def remarks_offshore(
    plant: Plant, model: Model, targets: Sequence[Target], frames: Mapping[str, pl.DataFrame], made: Production
) -> list[Finding]:
    """Say how much the large-farm effect of model ``xm`` takes from an offshore farm, by running it again without.

    Args:
        targets, frames: As for ``produce``.
        made: What ``produce`` gave.

    Returns:
        A warning with the share lost, in all and in the month of the lowest E_m. Nothing onshore or for ``physical``.
    """
    if model != "xm" or plant.wind is None or not plant.wind.offshore:
        return []
    calendar = Calendar(stamps_s(frames))
    official_kwh = calendar.totals(made.energy_kwh)
    mended_kwh = calendar.totals(produce(plant, targets, frames, 0, ["large_farm"]).energy_kwh)
    if official_kwh.sum() >= mended_kwh.sum():
        return []
    months = np.flatnonzero(mended_kwh > 0)
    calmest = months[np.argmin(official_kwh[months] / calendar.days[months])]
    return [
        warning(
            "offshore_understated",
            value=1 - official_kwh.sum() / mended_kwh.sum(),
            share=1 - official_kwh[calmest] / mended_kwh[calmest],
            measured=XM_UNDER_LILLGRUND,
        )
    ]
