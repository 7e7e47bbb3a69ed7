"""The solar model against a meter: a year of one array of Sandia's, in Albuquerque. Needs ../shared/data."""

import sys

import numpy as np
import polars as pl

from benchmarks.common import ROOT, report
from enficc.pipeline.energy_model import Model, switches_of
from enficc.plant.load import plant_from_mapping
from enficc.plant.schema import Plant
from enficc.solar.model import peak_dc_kw, solar_production

DATA = ROOT.parent / "shared" / "data"
# From the CEC's list of modules; PVsyst's file has none.
NOCT_C = 43.8
# An hour is an outage when the string gives under this share of its rating at the irradiance measured in its plane.
OUTAGE_SHARE = 0.6
MONTHLY_LIMIT_PCT = {"physical": 5, "xm": 10}


def array() -> Plant:
    """With no losses entered. The meter is on the DC side, so the inverter plays no part."""
    module = {"file": str(DATA / "equipment" / "Panasonic-VBHN325SA16.PAN"), "noct_c": NOCT_C}
    inverter = {"ac_power_w": 5000, "dc_power_w": 5100, "dc_voltage_v": 700, "start_power_w": 0}
    string = {"modules_per_string": 12, "strings": 1, "tilt_deg": 35, "azimuth_deg": 180}
    group = {"count": 1, "module": module, "inverter": inverter, "subarrays": [string]}
    return plant_from_mapping(
        {
            "name": "Albuquerque S1",
            "technology": "solar",
            "cen_mw": 0.005,
            "ihf": 0,
            "location": {"latitude_deg": 35.05, "longitude_deg": -106.54, "elevation_m": 1600},
            "series": {"utc_offset_h": -7},
            "solar": {"dc_losses_pct": 0, "groups": [group]},
        }
    ).plant


def monthly_excess(model: Model, outage_share: float = OUTAGE_SHARE) -> pl.DataFrame:
    """By month: the meter's kWh, the model's, and the hours of daylight that are compared and left out."""
    plant = array()
    hours = pl.read_csv(DATA / "metered" / "albuquerque-s1.csv", try_parse_dates=True)
    start = hours["hour_ending"].dt.offset_by("-1h")
    ghi, temp, plane, meter_w = (hours[name].to_numpy() for name in ("ghi_w_m2", "temp_air_c", "poa_w_m2", "dc_w"))
    production = solar_production(plant, 0, start.dt.epoch("s").to_numpy(), ghi, temp, switches_of(plant, model))
    # Outages are told from measurements alone, so the model has no say in which hours it is judged on.
    lit = (plane > 0) & (ghi > 0)
    working = lit & (meter_w >= outage_share * peak_dc_kw(plant.solar) * plane) & (meter_w > 0)
    month, rows = start.dt.month().to_numpy(), []
    for number in np.unique(month):
        kept = working & (month == number)
        meter_kwh, model_kwh = meter_w[kept].sum() / 1000, production.chain["dc_losses"].total_kwh(kept)
        rows.append((number, meter_kwh, model_kwh, kept.sum(), np.sum(lit & ~working & (month == number))))
    table = pl.DataFrame(rows, schema=["month", "meter_kwh", "model_kwh", "hours", "left_out"], orient="row")
    return table.with_columns(excess_pct=100 * (pl.col("model_kwh") / pl.col("meter_kwh") - 1))


def main() -> bool:
    if not DATA.is_dir():
        print("skipped the meter: it needs ../shared/data")
        return True
    met = []
    for model, limit_pct in MONTHLY_LIMIT_PCT.items():
        months, lenient = monthly_excess(model), monthly_excess(model, outage_share=0)["excess_pct"]
        excess, year_pct = months["excess_pct"], 100 * (months["model_kwh"].sum() / months["meter_kwh"].sum() - 1)
        figure = (
            f"months {excess.min():+.1f} to {excess.max():+.1f} %, the year {year_pct:+.1f} %, "
            f"over {months['hours'].sum():,} hours with {months['left_out'].sum()} left out; "
            f"{lenient.min():+.1f} to {lenient.max():+.1f} % leaving out only hours with no output"
        )
        met.append(report(f"over the meter, {model}", figure, len(excess) == 12 and excess.abs().max() <= limit_pct))
        print("        by month:", *(f"{pct:+.1f}" for pct in excess))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
