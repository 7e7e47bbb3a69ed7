"""One series under screening: what each check of ``weather.CHECKS`` is given to look at."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from enficc.base.channels import HOUR_S, Channel, Channels, Variable
from enficc.base.evidence import Finding
from enficc.plant.schema import Plant
from enficc.screening.doubt import ALL_TIME
from enficc.screening.long_term import against_secondary, departures
from enficc.screening.long_term.against_secondary import Pairing
from enficc.screening.long_term.own_years import check_own_years
from enficc.screening.solar.clear_sky import check_clear_sky
from enficc.screening.solar.scaled_months import check_scaled_months
from enficc.screening.solar.shaded_hours import check_shade
from enficc.screening.unmeasured.copied_source import check_closeness
from enficc.screening.wind.air_pressure import check_pressure
from enficc.screening.wind.boom_pairs import check_booms
from enficc.screening.wind.missing_calms import check_floor, check_offset
from enficc.screening.wind.profile import check_profile, check_reach, check_shear
from enficc.screening.wind.speed_units import check_speed
from enficc.screening.wind.vanes import check_vanes
from enficc.series.hourly import has, hours_of
from enficc.series.long_term import LongTerm
from enficc.series.mast import Mast
from enficc.series.merge import MODEL_VARIABLES
from enficc.series.prepare import Prepared


@dataclass(frozen=True)
class OneSeries:
    plant: Plant
    item: Prepared
    channels: Channels
    """As they were read."""
    series: LongTerm
    found: dict[str, list[Finding]]
    """So far, by the name of the check."""

    @cached_property
    def traits(self) -> set[str]:
        """``long`` is a secondary or a declared series. A ``paired`` site has a secondary source to be set against."""
        on_site, secondary = bool(self.plant.series.site), self._secondary is not None
        paired = on_site and secondary and self._main in self.item.own_samples
        has_temp = on_site and "temp_air" in self.item.own_samples
        return {
            self.plant.technology,
            "site" if on_site else "no_site",
            "secondary" if secondary else "no_secondary",
            "paired" if paired else "unpaired",
            "long" if secondary or self.plant.series.declared else "no_long",
            "temp_paired" if has_temp and self._secondary_of("temp_air") else "temp_unpaired",
        }

    @property
    def site_hours(self) -> pl.DataFrame:
        assert self.item.own is not None
        return self.item.own

    def vanes(self) -> list[Finding]:
        witness = None
        if self._secondary is not None and (vane := self.item.masts[self._secondary].channels.get("wind_direction")):
            witness = self._secondary, vane
        return check_vanes(self._mast, witness, self.plant.screening)

    def long_years(self) -> list[Finding]:
        return self._own_years(self._long)

    def long_level(self) -> list[Finding]:
        return self._level(self._long)

    def long_floor(self) -> list[Finding]:
        return self._floor(self._long)

    def scaled_months(self) -> list[Finding]:
        source, plant = self._long, self.plant
        ghi = self._sensors(source)[0]
        return check_scaled_months(self._hours(source), ghi, source, plant.site, self._time_used, plant.screening)

    def long_shear(self) -> list[Finding]:
        return check_shear(self.item.masts[self._long], self.plant, self.item.target.hub_height_m)

    def booms(self) -> list[Finding]:
        witness = None if self._secondary is None else self.item.masts[self._secondary].channels["wind_speed"]
        sectors_hold = not (self.found["radians"] or self.found["vanes"])
        return check_booms(self._mast, self.plant, witness, sectors_hold=sectors_hold)

    def profile(self) -> list[Finding]:
        return check_profile(self._mast, self.plant, self.item.target.hub_height_m)

    def shear(self) -> list[Finding]:
        return check_shear(self._mast, self.plant, self.item.target.hub_height_m)

    def site_years(self) -> list[Finding]:
        return self._own_years(self._own)

    def closeness(self) -> list[Finding]:
        own = [found for found in self.series.correlations if found.series == self.item.target.name]
        return [finding for found in own for finding in check_closeness(self.item, found, self.plant)]

    def change(self) -> list[Finding]:
        return against_secondary.check_change(self._pair, self.plant.screening)

    def site_level(self) -> list[Finding]:
        return self._level(self._own)

    def ratio(self) -> list[Finding]:
        return against_secondary.check_level(self._pair, self.plant.screening)

    def shade(self) -> list[Finding]:
        return check_shade(self.item, self._long, self.plant.screening.shade_pct)

    def site_floor(self) -> list[Finding]:
        return self._floor(self._own)

    def offset(self) -> list[Finding]:
        return check_offset(self._pair, self.plant.screening)

    def temp_change(self) -> list[Finding]:
        return against_secondary.check_change(self._temp_pair, self.plant.screening)

    def temp_level(self) -> list[Finding]:
        return against_secondary.check_level(self._temp_pair, self.plant.screening)

    def pressure(self) -> list[Finding]:
        """Of the site's barometer or, with none, of the source that stands in: beside one, only its changes count."""
        target, plant = self.item.target, self.plant
        for source in [*([] if target.mast is None else [target.mast]), *plant.series.secondary]:
            mast = self.item.masts.get(source.name)
            sensors = self.channels[source.name] if mast is None else mast.channels.values()
            if barometer := next((one for one in sensors if one.variable == "pressure" and one.valid.any()), None):
                at_hub = barometer.at_hub_height or bool(plant.series.declared)
                ground_m = source.ground_under(barometer, target.ground_m)
                elevation_m = target.hub_elevation_m if at_hub else ground_m + (barometer.height_m or 0)
                return check_pressure(barometer, source.name, elevation_m, plant.screening.pressure_difference_pct)
        return []

    def reach(self) -> list[Finding]:
        """Of the source whose wind is lifted to the hub. A declared series is there already."""
        on_site = "site" in self.traits
        mast = self.item.masts.get(self._own if on_site else self._secondary or "")
        return [] if mast is None else check_reach(mast, self.plant, self.item.target.hub_height_m, on_site=on_site)

    def given_shear(self) -> list[Finding]:
        return departures.check_given_shear(self.plant, self.item)

    @property
    def _main(self) -> Variable:
        """Wind speed or GHI."""
        return MODEL_VARIABLES[self.plant.technology][0]

    @property
    def _own(self) -> str:
        """The site's source, or the declared one."""
        assert self.item.target.mast is not None
        return self.item.target.mast.name

    @property
    def _mast(self) -> Mast:
        return self.item.masts[self._own]

    @cached_property
    def _secondary(self) -> str | None:
        return self._secondary_of(self._main)

    @property
    def _long(self) -> str:
        return self._secondary or self._own

    @cached_property
    def _pair(self) -> Pairing:
        return Pairing(self.item, self._long, self._main, self.plant.site)

    @cached_property
    def _temp_pair(self) -> Pairing:
        return Pairing(self.item, str(self._secondary_of("temp_air")), "temp_air", self.plant.site)

    @property
    def _time_used(self) -> range:
        """In seconds: the window, and the site's record, which the fit rests on."""
        if not self.series.frames:
            return ALL_TIME
        hours = hours_of(*self.series.frames.values(), *([] if self.item.own is None else [self.item.own]))
        return range(hours.start * HOUR_S, hours.stop * HOUR_S)

    def _secondary_of(self, variable: Variable) -> str | None:
        """The one that is used, or that came closest."""
        name = self.item.target.name
        rivals = [one for one in self.series.correlations if (one.series, one.variable) == (name, variable)]
        if rivals:
            return max(rivals, key=lambda one: (one.used, one.r or 0)).secondary
        # With no site, the series itself says which source it took.
        taken = (merged.sources.get(variable) for merged in self.series.merged if merged.name == name)
        first = next((source for source, frame in self.item.secondaries.items() if has(frame, variable)), None)
        return next(taken, None) or first

    def _hours(self, source: str) -> pl.DataFrame:
        return self.item.secondaries[source] if source == self._secondary else self.site_hours

    def _sensors(self, source: str) -> list[Channel]:
        """Of wind speed or GHI, the leading one first."""
        mast = self.item.masts.get(source)
        sensors = self.channels[source] if mast is None else [mast.channels[self._main], *mast.sensors]
        return [sensor for sensor in sensors if sensor.variable == self._main]

    def _own_years(self, source: str) -> list[Finding]:
        lead = self._sensors(source)[0]
        return check_own_years(self._hours(source), lead, source, self._time_used, self.plant.screening)

    def _level(self, source: str) -> list[Finding]:
        sensors, limits = self._sensors(source), self.plant.screening
        if self.plant.wind is None:
            return check_clear_sky(self._hours(source), sensors[0], source, self.plant.site, limits.clear_sky_range)
        return check_speed(sensors[0], sensors, source, limits)

    def _floor(self, source: str) -> list[Finding]:
        sensors = self._sensors(source)
        return check_floor(sensors[0], sensors, source, self.plant.screening)
