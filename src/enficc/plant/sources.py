"""The ``series`` section of a plant file: where the weather comes from and how it is treated."""

from datetime import datetime, timedelta
from typing import Any, Literal, Self

from pydantic import Field, NaiveDatetime, field_validator, model_validator

from enficc.base.channels import COLOMBIA_UTC_OFFSET_H, Channel
from enficc.base.strict import BadSetting, Strict
from enficc.plant.series_settings import SeriesSettings
from enficc.plant.written_dates import as_iso
from enficc.readers.mast.instruments import Flag, Instruments
from enficc.readers.options import ReadOptions

Basis = Literal["site", "secondary", "declared"]
BASES: tuple[Basis, ...] = ("site", "secondary", "declared")


class SourceFile(ReadOptions):
    path: str = Field(min_length=1)
    """A file, a folder or a * pattern, relative to the plant file."""


class Fault(Strict):
    """A period to drop, on the plant's clock, both ends included."""

    sensor: str = "all"
    """A variable, a column's header or the start of one, or ``all``."""
    start: NaiveDatetime
    end: NaiveDatetime
    reason: str = ""

    @field_validator("start", mode="before")
    @classmethod
    def _as_written(cls, value: Any) -> Any:
        return as_iso(value)

    @field_validator("end", mode="before")
    @classmethod
    def _a_date_is_the_whole_day(cls, value: Any) -> Any:
        value = as_iso(value)
        if isinstance(value, str) and len(value) == len("2000-01-01"):
            try:
                return datetime.fromisoformat(value) + timedelta(days=1, seconds=-1)
            except ValueError:
                raise BadSetting("bad_setting.datetime") from None
        return value

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.end < self.start:
            raise BadSetting("bad_setting.end_before_start")
        return self


class Source(ReadOptions):
    """One mast, station or reanalysis node, in any number of files. The later file wins."""

    name: str = ""
    files: list[SourceFile] = Field(default_factory=list)
    latitude_deg: float | None = Field(None, ge=-90, le=90)
    longitude_deg: float | None = Field(None, ge=-180, le=180)
    elevation_m: float | None = Field(None, ge=-100, le=6000)
    """The ground at the source, if it differs from the plant's."""
    radius_km: float | None = Field(None, gt=0)
    """How far from this mast its wind is representative."""
    shear_exponent: float | None = Field(None, ge=-0.2, le=1)
    faults: list[Fault] = Field(default_factory=list)
    flags: list[Flag] = Field(default_factory=list)
    """The rows of a Windographer flagging log, when ``faults`` names one."""
    instruments: Instruments = Field(default_factory=Instruments)
    """The mast's sensors, heights and booms, or the name of its IEA Task 43 file."""

    @field_validator("files", mode="before")
    @classmethod
    def _paths(cls, value: Any) -> Any:
        entries = value if isinstance(value, list) else [value]
        return [{"path": entry} if isinstance(entry, str) else entry for entry in entries]

    def ground_under(self, channel: Channel, plant_ground_m: float) -> float:
        """The elevation in metres: as set here, or as the channel's file states it, or else the plant's."""
        return next(one for one in (self.elevation_m, channel.ground_m, plant_ground_m) if one is not None)

    def options_for(self, file: SourceFile) -> ReadOptions:
        """The source's reading options, with those of one file on top."""
        merged = {key: getattr(self, key) for key in ReadOptions.model_fields}
        merged |= file.model_dump(exclude_defaults=True, exclude={"path"})
        return ReadOptions.model_validate(merged)


class Series(Strict):
    utc_offset_h: float = Field(COLOMBIA_UTC_OFFSET_H, ge=-12, le=14)
    """The plant's clock: local standard time."""
    site: list[Source] = Field(default_factory=list, max_length=50)
    secondary: list[Source] = Field(default_factory=list, max_length=50)
    declared: list[Source] = Field(default_factory=list, max_length=50)
    rests_on_site_data: bool | None = None
    """For a declared series: false puts it under article 13."""
    settings: SeriesSettings = Field(default_factory=SeriesSettings)

    @field_validator(*BASES, mode="before")
    @classmethod
    def _shorthand(cls, value: Any) -> Any:
        entries = value if isinstance(value, list) else [value]
        return [{"files": entries}] if entries and all(isinstance(entry, str) for entry in entries) else entries

    @field_validator(*BASES)
    @classmethod
    def _named(cls, sources: list[Source], info: Any) -> list[Source]:
        named = [
            source.model_copy(update={"name": source.name or info.field_name + (f"-{number}" if number > 1 else "")})
            for number, source in enumerate(sources, 1)
        ]
        if len({source.name for source in named}) < len(named):
            raise BadSetting("bad_setting.same_source_name")
        return named

    @model_validator(mode="after")
    def _one_basis(self) -> Self:
        if self.declared and (self.site or self.secondary):
            raise BadSetting("bad_setting.declared_and_more")
        if self.declared and self.rests_on_site_data is None:
            raise BadSetting("bad_setting.declared_basis")
        if not self.declared and self.rests_on_site_data is not None:
            raise BadSetting("bad_setting.stray_basis")
        if {source.name for source in self.site} & {source.name for source in self.secondary}:
            raise BadSetting("bad_setting.same_name_across")
        return self

    @property
    def basis(self) -> Basis:
        return "declared" if self.declared else "site" if self.site else "secondary"

    @property
    def masts(self) -> list[Source]:
        """The sources that turbines can be tied to."""
        return self.declared or self.site

    @property
    def sources(self) -> list[Source]:
        return [*self.site, *self.secondary, *self.declared]

    @property
    def has_site_data(self) -> bool:
        return bool(self.site or self.rests_on_site_data)
