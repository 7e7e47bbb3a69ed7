"""Faults of any size, put into a sound site at a random date."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from enficc.base.channels import DAY_S, HOUR_S
from tests.screening.sites import Site, solar_site, wind_site

PERCENT = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40)
DAYS = (1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 60)
_NOT_MEASURED = ("not_measured", "sensor_dead", "perhaps_not_measured")
_CHANGED = ("step", "drift")


@dataclass(frozen=True)
class Kind:
    sound: Callable[[int], Site]
    spoil: Callable[[Site, np.random.Generator, float], Site]
    sizes: tuple[float, ...]
    unit: str
    codes: tuple[str, ...]
    """Of the warnings that name it."""
    has_a_witness: bool = True
    """False where nothing in the data sets it apart from a site that is really so."""


def _names(site, source, variable):
    return [one.name for one in site.channels[source] if one.variable == variable]


def _main(site):
    return "wind_speed" if site.plant.wind else "ghi"


def _factor(random, percent):
    return 1 + random.choice([-1, 1]) * percent / 100


def _date_s(site, source, random):
    """A midnight in the middle four fifths of the record."""
    start_s = site.channels[source][0].start_s
    return int(start_s[int(random.uniform(0.1, 0.9) * len(start_s))]) // DAY_S * DAY_S


def scaled(site, source, names, factor, from_s=0, to_s=2**40):
    def change(one):
        return one.with_values(one.values * np.where((one.start_s >= from_s) & (one.start_s < to_s), factor, 1))

    return site.changed(source, names, change)


def _one_anemometer(site, random, percent):
    """Of the top level half the time, and from the start half the time."""
    names = _names(site, "site", "wind_speed")
    name = names[0] if random.random() < 0.5 else random.choice(names)
    return scaled(site, "site", [name], _factor(random, percent), random.choice([0, _date_s(site, "site", random)]))


def _leading_boom(site, random, percent):
    leading = _names(site, "site", "wind_speed")[:1]
    return scaled(site, "site", leading, _factor(random, percent), random.choice([0, _date_s(site, "site", random)]))


def _all_through(source):
    return lambda site, random, percent: scaled(
        site, source, _names(site, source, _main(site)), _factor(random, percent)
    )


def _step(source):
    def spoil(site, random, percent):
        names = _names(site, source, _main(site))
        return scaled(site, source, names, _factor(random, percent), _date_s(site, source, random))

    return spoil


def _offset(site, random, m_s):
    return site.changed("site", _names(site, "site", "wind_speed"), lambda one: one.with_values(one.values + m_s))


def _drift(site, random, percent):
    def change(one):
        return one.with_values(one.values * np.linspace(1, 1 - percent / 100, len(one.values)))

    return site.changed("site", _names(site, "site", _main(site)), change)


def _shadow(site, random, percent):
    """Over 40° about the commonest direction."""
    heading = site.sensor("site", _names(site, "site", "wind_direction")[0]).values
    centre = np.argmax(np.histogram(heading[~np.isnan(heading)], 36, (0, 360))[0]) * 10 + random.uniform(-15, 25)
    behind = np.abs((heading - centre + 180) % 360 - 180) < 20
    return site.changed("site", ["100 A"], lambda one: one.with_values(one.values * (1 - behind * percent / 100)))


def _vane_turned(site, random, degrees):
    from_s, turn = random.choice([0, _date_s(site, "site", random)]), random.choice([-1, 1]) * degrees
    name = _names(site, "site", "wind_direction")[0]
    return site.changed(
        "site", [name], lambda one: one.with_values((one.values + turn * (one.start_s >= from_s)) % 360)
    )


def _clock(site, random, days):
    """One to five hours, either way."""
    source = random.choice(list(site.channels))
    from_s, hours = _date_s(site, source, random), random.choice([-2, -1, 1, 1, 2, 5])

    def change(one):
        inside = (one.start_s >= from_s) & (one.start_s < from_s + days * DAY_S)
        return one.with_values(np.where(inside, np.roll(one.values, hours), one.values))

    return site.changed(source, None, change)


def _filled(source, fill):
    """``fill`` takes a channel and the first and last rows, and gives their values."""

    def spoil(site, random, days):
        lead = next(one for one in site.channels[source] if one.variable == _main(site))
        count = int(days * DAY_S // lead.step_s[0])
        first = (
            random.choice(np.flatnonzero(lead.valid[count + 1 : -count - 1] & lead.valid[2 * count + 2 :])) + count + 1
        )

        def change(one):
            values = one.values.copy()
            values[first : first + count] = fill(site, one, first, first + count)
            return one.with_values(values)

        return site.changed(source, _names(site, source, _main(site)), change)

    return spoil


def _held(site, one, first, stop):
    return one.values[first]


def _zeros(site, one, first, stop):
    return 0


def _line(site, one, first, stop):
    return np.linspace(one.values[first], one.values[stop + 1], stop - first).round(2)


def _days_before(site, one, first, stop):
    return one.values[2 * first - stop : first]


def _hourly_means(site, one, first, stop):
    return np.repeat(one.values.reshape(-1, 6).mean(axis=1), 6)[first:stop].round(2)


def _from_the_secondary(site, one, first, stop):
    other = next(other for other in site.channels["secondary"] if other.variable == one.variable)
    return 1.05 * np.interp(one.start_s + one.step_s / 2, other.start_s + HOUR_S / 2, other.values)[first:stop]


def _wrong_unit(site, random, factor):
    source = next(iter(site.channels))
    return scaled(site, source, _names(site, source, "wind_speed"), factor)


def _heights_swapped(site, random, _):
    heights_m = sorted({one.height_m for one in site.channels["site"] if one.variable == "wind_speed"})
    other_m = dict(zip(heights_m, heights_m[::-1], strict=True))
    return site.changed(
        "site", _names(site, "site", "wind_speed"), lambda one: replace(one, height_m=other_m[one.height_m])
    )


def _radians(site, random, _):
    names = _names(site, "site", "wind_direction")
    return site.changed("site", names, lambda one: one.with_values(np.radians(one.values)))


def _barometer(site, random, percent):
    return scaled(site, "site", ["pressure"], 1 - percent / 100)


def _thermometer(site, random, degrees):
    return site.changed("site", ["temp"], lambda one: one.with_values(one.values + degrees))


def two_booms(seed):
    return wind_site(seed, heights_m=(100, 80, 60), two_booms=True)


def _single_booms(*heights_m):
    return lambda seed: wind_site(seed, heights_m=heights_m, two_booms=False)


def _reanalysis(seed):
    return wind_site(seed).without_site_data()


def _satellite(seed):
    return solar_site(seed).without_site_data()


def _with_site_data(seed):
    return (solar_site if seed % 2 else wind_site)(seed)


def _without_site_data(seed):
    return _with_site_data(seed).without_site_data()


_HEIGHTS = ("off_the_profile", "shear_unusual", *_CHANGED)
_LEVEL = ("far_from_secondary", "speed_implausible", "ghi_implausible")
KINDS = {
    "one of two booms reads wrong": Kind(two_booms, _leading_boom, PERCENT, "%", ("booms_disagree",)),
    "one of three heights reads wrong": Kind(_single_booms(100, 80, 60), _one_anemometer, PERCENT, "%", _HEIGHTS),
    "one of two heights reads wrong": Kind(_single_booms(80, 50), _one_anemometer, PERCENT, "%", _HEIGHTS),
    "the leading boom is in the shadow": Kind(two_booms, _shadow, PERCENT, "%", ("mast_shadow", "booms_disagree")),
    "heights are swapped": Kind(wind_site, _heights_swapped, (1,), "", ("shear_unusual",)),
    "a vane is turned": Kind(wind_site, _vane_turned, (5, 10, 15, 20, 30, 45, 60, 90, 180), "°", ("vane_disagrees",)),
    "directions are in radians": Kind(wind_site, _radians, (1,), "", ("direction_in_radians",)),
    "a whole mast steps": Kind(wind_site, _step("site"), PERCENT, "%", _CHANGED),
    "a whole mast drifts": Kind(wind_site, _drift, PERCENT, "%", _CHANGED),
    "an amount is added to every anemometer": Kind(
        wind_site, _offset, (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3), "m/s", ("calms_missing", *_LEVEL)
    ),
    "a pyranometer steps": Kind(solar_site, _step("site"), PERCENT, "%", (*_CHANGED, *_LEVEL)),
    "a pyranometer drifts": Kind(solar_site, _drift, PERCENT, "%", (*_CHANGED, *_LEVEL)),
    "a reanalysis steps": Kind(_reanalysis, _step("secondary"), PERCENT, "%", ("years_differ",)),
    "a satellite series steps": Kind(_satellite, _step("secondary"), PERCENT, "%", ("years_differ", *_LEVEL)),
    "a clock is off by 1 to 5 h": Kind(solar_site, _clock, DAYS, "days", ("clock_shift",)),
    "a value is held": Kind(_without_site_data, _filled("secondary", _held), DAYS, "days", _NOT_MEASURED),
    "a gap is zeros": Kind(_without_site_data, _filled("secondary", _zeros), DAYS, "days", _NOT_MEASURED),
    "a gap is a straight line": Kind(wind_site, _filled("site", _line), DAYS, "days", _NOT_MEASURED),
    "days are pasted": Kind(_with_site_data, _filled("site", _days_before), DAYS, "days", _NOT_MEASURED),
    "hourly means pose as 10-minute ones": Kind(wind_site, _filled("site", _hourly_means), DAYS, "days", _NOT_MEASURED),
    "site data are the secondary's": Kind(
        _with_site_data, _filled("site", _from_the_secondary), DAYS, "days", _NOT_MEASURED
    ),
    "a mast is in knots": Kind(wind_site, lambda *given: _wrong_unit(*given[:2], 1.944), (1,), "", _LEVEL),
    "a reanalysis is in km/h": Kind(_reanalysis, lambda *given: _wrong_unit(*given[:2], 3.6), (1,), "", _LEVEL),
    "the barometer reads low": Kind(wind_site, _barometer, PERCENT, "%", ("pressure_implausible",)),
    "the thermometer reads high": Kind(solar_site, _thermometer, (2, 4, 6, 8, 10, 15, 20), "°C", _LEVEL),
    "a whole mast reads wrong throughout": Kind(wind_site, _all_through("site"), PERCENT, "%", _LEVEL, False),
    "a pyranometer reads wrong throughout": Kind(solar_site, _all_through("site"), PERCENT, "%", _LEVEL, False),
}
