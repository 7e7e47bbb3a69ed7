from datetime import datetime
from functools import cache

from enficc.base.channels import to_seconds
from tests.screening.sites import solar_site, wind_site


@cache
def mast(heights_m=(100, 80, 60), two_booms=True):
    return wind_site(2, heights_m=heights_m, two_booms=two_booms, months=18)


@cache
def station():
    return solar_site(2, months=18)


def warned(result):
    """By code. The warnings about what a plant lacks are left out."""
    found = {finding.code: finding for finding in result.findings if finding.severity == "warning"}
    return {code: finding for code, finding in found.items() if code not in ("shear_assumed", "pearson_nonzero_low")}


def only_doubt(result, code):
    assert list(warned(result)) == [code], [finding.message for finding in warned(result).values()]
    return next(doubt for doubt in result.doubts if doubt.code == code)


def middle_s(site, source="site"):
    """A midnight halfway through the record."""
    start_s = site.channels[source][0].start_s
    return int(start_s[len(start_s) // 2]) // 86_400 * 86_400


def day_s(*date):
    return to_seconds(datetime(*date))


def days_apart(stamp, seconds):
    return abs(to_seconds(stamp) - seconds) / 86_400


@cache
def sound_kwh_day(make):
    return make().result().enficc_kwh_day
