"""A Colombian plant against its meter: El Paso, Cesar, on NSRDB data alone. Nothing is fitted. Needs ../shared/data.

The design is the CNO's, in cnoelectrico/cno_solar (MIT). The meter's months and the verified ENFICC are XM's.
"""

import sys
import tempfile
from pathlib import Path

import polars as pl
import yaml

from benchmarks.common import ROOT, report
from enficc.base import files
from enficc.pipeline.energy_model import Model
from enficc.pipeline.request import make_job
from enficc.pipeline.result import Result
from enficc.pipeline.stages import compute
from enficc.plant.load import load_plant

DATA = ROOT.parent / "shared" / "data" / "el-paso"
# The months before it are the plant's commissioning.
FIRST_MONTH_IN_SERVICE = "2019-04"
XM_VERIFIED_KWH_DAY = 236_995
NEW_PLANT_IHF = 0.10
# The CNO's design has none. These are the made-up ones of data/el-paso.yaml, to show what such losses are worth.
GRID_LOSSES = {"transmission_pct": 0.8, "transformer_pct": 0.6, "interconnection_pct": 0.5}


def design() -> dict[str, object]:
    """The CNO gives the inverter's two powers alone. Its curve is our generic one, on which voltage has no effect."""
    inverter = {"ac_power_w": 1_415_000, "dc_power_w": 1_424_690, "dc_voltage_v": 1100, "start_power_w": 0}
    rows = {"modules_per_string": 30, "strings": 174, "mounting": "one_axis", "max_rotation_deg": 60}
    group = {"count": 48, "inverter": inverter, "module": {"cec": "Jinko Solar Co._ Ltd JKM345M-72"}}
    return {
        "name": "El Paso",
        "technology": "solar",
        "cen_mw": 68,
        "ihf": NEW_PLANT_IHF,
        "location": {"latitude_deg": 9.789, "longitude_deg": -73.722, "elevation_m": 50},
        "series": {"secondary": str(DATA / "nsrdb")},
        "solar": {"albedo": 0.17, "dc_losses_pct": 14.6, "groups": [group | {"subarrays": [rows]}]},
    }


def result_of(model: Model, **changes: object) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "el-paso.yaml")
        path.write_text(yaml.safe_dump(design() | changes), encoding="utf-8")
        return compute(make_job(load_plant(str(path)), model=model), files.fetch_original).result


def metered() -> pl.DataFrame:
    """By month in service, the meter's mean day."""
    months = pl.read_csv(DATA / "metered-monthly.csv", new_columns=["month", "kwh"])
    days = pl.col("month").str.to_date("%Y-%m").dt.days_in_month()
    in_service = months.filter(pl.col("month") >= FIRST_MONTH_IN_SERVICE)
    return in_service.select("month", meter_kwh="kwh", meter_kwh_day=pl.col("kwh") / days)


def beside_the_meter(result: Result) -> pl.DataFrame:
    """The months that both have."""
    return metered().join(pl.DataFrame(result.monthly), on="month").sort("month")


def excess_pct(both: pl.DataFrame) -> float:
    return 100 * (both["energy_kwh"].sum() / both["meter_kwh"].sum() - 1)


def months_under(kwh_day: float) -> int:
    return metered().filter(pl.col("meter_kwh_day") < kwh_day).height


def _print_comparison(name: str, result: Result) -> None:
    both = beside_the_meter(result)
    each_pct = 100 * (both["energy_kwh"] / both["meter_kwh"] - 1)
    correlation = both.select(pl.corr("em_kwh_day", "meter_kwh_day")).item()
    print(
        f"        {name}: {excess_pct(both):+.1f} % over {both.height} months "
        f"({each_pct.min():+.1f} to {each_pct.max():+.1f} %, r {correlation:.2f}); "
        f"critical month {result.critical_month}; ENFICC {result.enficc_kwh_day:,} kWh/day, "
        f"above {months_under(result.enficc_kwh_day)} metered months; "
        f"without the factor {result.lowest_em_kwh_day:,.0f}, above {months_under(result.lowest_em_kwh_day)}; "
        f"at 0.8, above {months_under(result.alternatives_kwh_day['at_factor_0_8'])}"
    )


def main() -> bool:
    if not DATA.is_dir():
        print("skipped El Paso: it needs ../shared/data")
        return True
    meter, official = metered(), result_of("xm")
    month, _, lowest_kwh_day = meter.sort("meter_kwh_day").row(0)
    figure = f"{official.enficc_kwh_day:,} kWh/day; the lowest of {meter.height} is {month}, {lowest_kwh_day:,.0f}"
    met = report("El Paso's ENFICC under every metered month", figure, official.enficc_kwh_day < lowest_kwh_day)
    _print_comparison("xm", official)
    _print_comparison("xm, with grid losses", result_of("xm", losses=GRID_LOSSES))
    _print_comparison("xm, with no IHF", result_of("xm", ihf=0))
    _print_comparison("physical", result_of("physical"))
    print(f"        XM's verified ENFICC: {XM_VERIFIED_KWH_DAY:,}, above {months_under(XM_VERIFIED_KWH_DAY)}")
    return met


if __name__ == "__main__":
    sys.exit(not main())
