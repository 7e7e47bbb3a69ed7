"""Pressure against the elevation: sea-level pressure on a mountain, or mmHg taken for hPa."""

import numpy as np

from enficc.base.channels import Channel, Floats
from enficc.base.evidence import Finding
from enficc.base.words import Facts, msg
from enficc.physics.atmosphere import standard_pressure_hpa
from enficc.screening.changes import departure
from enficc.screening.days import Daily, Days, log_ratio
from enficc.screening.doubt import doubt, on_values, period
from enficc.screening.traces import through_time

_FEWEST_DAYS = 30


def check_pressure(barometer: Channel, source: str, elevation_m: float, most_pct: float) -> list[Finding]:
    days, expected_hpa = Days(barometer), standard_pressure_hpa(elevation_m)
    daily = Daily(days.first_day, days.highest(barometer.values))
    found = departure(
        log_ratio(daily.values, np.array(expected_hpa)), most_pct / 100, min(_FEWEST_DAYS, len(daily.known))
    )
    if found is None or abs(found.size) < most_pct / 100:
        return []
    span_s = daily.span_s(found.rows)

    def at_that_elevation(pressure_hpa: Floats) -> Floats:
        return pressure_hpa * np.exp(-found.size)

    remedy = on_values(msg("remedy.standard_pressure"), source, [barometer], at_that_elevation, span_s)
    trace = through_time(msg("trace.highest", sensor=barometer.name), daily, expected_hpa)
    facts: Facts = {"value": expected_hpa * np.exp(found.size), "expected": expected_hpa, "elevation_m": elevation_m}
    return [
        doubt(
            "pressure_implausible",
            remedy=remedy,
            trace=trace,
            source=source,
            sensor=barometer.name,
            **facts,
            **period(span_s),
        )
    ]
