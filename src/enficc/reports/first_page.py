"""What the first page says of the doubts and the sources, for someone who reads only that page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from enficc.base.catalogues import templates_of
from enficc.base.channels import Variable, to_datetime
from enficc.base.evidence import Finding
from enficc.base.files import base_name
from enficc.base.words import Message, msg, tr
from enficc.pipeline.computation import Computation
from enficc.pipeline.result import Doubt
from enficc.plant.schema import Plant
from enficc.plant.sources import BASES, Basis
from enficc.reports.key_names import name_of_key

# Of the formats that tell who made the data.
_PROVIDERS = {
    "cams": "CAMS",
    "era5": "ERA5",
    "merra2": "MERRA-2",
    "nasa-power": "NASA POWER",
    "nsrdb": "NSRDB",
    "open-meteo": "Open-Meteo",
    "pvgis": "PVGIS",
    "renewables-ninja": "Renewables.ninja",
    "solaranywhere": "SolarAnywhere",
    "solargis": "Solargis",
    "solcast": "Solcast",
    "vortex": "Vortex",
    "wind-toolkit": "WIND Toolkit",
}
_MOST_KEYS_NAMED = 4


@dataclass(frozen=True)
class Concern:
    text: str
    doubt: Doubt | None = None
    """None for a warning."""


def in_plain_words(said: Message, otherwise: str) -> str:
    """With no key, column or cure. ``otherwise`` is the key of what stands for a code that has no such words."""
    key = f"plain.{said.code}"
    facts = said.cause.fields
    keys = [*facts.get("keys", []), *(setting["fields"]["key"] for setting in facts.get("settings", []))]
    names = list(dict.fromkeys(map(name_of_key, keys)))
    if len(names) > _MOST_KEYS_NAMED:
        names[_MOST_KEYS_NAMED - 1 :] = [tr("page.others", count=len(names) - _MOST_KEYS_NAMED + 1)]
    return Message(key if key in templates_of("en") else otherwise, facts | {"names": names}).text()


def concerns_of(doubts: Sequence[Doubt], findings: Sequence[Finding]) -> list[Concern]:
    """The open and accepted doubts; then the other findings that bear on the figure, which have plain words."""
    concerns = [
        Concern(in_plain_words(doubt.said, "page.some_doubt"), doubt)
        for doubt in doubts
        if doubt.doubt_status != "slight"
    ]
    worded = [one for one in findings if one.key and f"plain.{one.code}" in templates_of("en")]
    texts = (in_plain_words(msg(str(one.key), **one.fields), "page.some_doubt") for one in worded)
    return concerns + [Concern(text) for text in dict.fromkeys(texts)]


@dataclass(frozen=True)
class NamedSource:
    basis: Basis
    stored_as: str
    name: str | None
    """The plant file's, or else its provider's. None if nothing names it."""
    files: list[str]
    span: tuple[datetime, datetime] | None
    """With the next, None if the run could not be recomputed."""
    gives: list[Variable] | None
    """What the series takes from a secondary source. None for the others."""


def sources_of(plant: Plant, done: Computation | None) -> list[NamedSource]:
    """Those that the series takes nothing from come last."""
    named = []
    for basis in BASES:
        for source in getattr(plant.series, basis):
            channels = [one for one in done.channels.get(source.name, []) if len(one.start_s)] if done else []
            formats = (part.format for channel in channels for part in channel.modelled)
            providers = dict.fromkeys(_PROVIDERS[one] for one in formats if one in _PROVIDERS)
            name = " + ".join(providers) if re.fullmatch(rf"{basis}(-\d+)?", source.name) else source.name
            span, gives = None, None
            if channels:
                first_s, last_s = min(one.start_s[0] for one in channels), max(one.start_s[-1] for one in channels)
                span = to_datetime(int(first_s)), to_datetime(int(last_s))
            if basis == "secondary" and done is not None and done.series.frames:
                taken = (pair for merged in done.series.merged for pair in merged.sources.items())
                gives = list(dict.fromkeys(variable for variable, giver in taken if giver == source.name))
            file_names = [base_name(file.path) for file in source.files]
            named.append(NamedSource(basis, source.name, name or None, file_names, span, gives))
    return sorted(named, key=lambda source: source.gives == [])
