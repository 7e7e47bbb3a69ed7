"""The edit of the plant file that answers a doubt or a rejection, where there is one.

Screening says what it would take a doubt away with. Where that makes values up, it is only good for a price.
"""

from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from enficc.audit.diff import flattened
from enficc.base.channels import HOUR_S, Channel, to_datetime
from enficc.base.words import Message, msg, shown, tr
from enficc.pipeline.computation import Computation
from enficc.pipeline.result import Doubt
from enficc.plant.rewriting import Content
from enficc.screening.doubt import Remedy, Suspicion
from enficc.series.clock_cure import settings_that_move
from enficc.ui import edits

# Remedies that change settings, and invent no curve, layout or datasheet.
_OF_SETTINGS = {
    "set_to", "defaults", "selective", "shear", "percentages", "turned_round", "shorter_strings", "fewer_strings",
    "collector_voltage", "cable_resistance", "coefficients", "even_curve", "unpacked", "without_points", "layouts_hubs",
    "under_article_13", "no_site_data",
}  # fmt: skip
_MOST_KEYS_NAMED = 6


@dataclass(frozen=True)
class Cure:
    said: Message
    content: Content
    """Of the plant file, with it."""


@dataclass(frozen=True)
class Curer:
    done: Computation
    content: Content

    def of_doubt(self, doubt: Doubt) -> Cure | None:
        if doubt.code == "unconfirmed_choice":
            content = deepcopy(self.content)
            edits.confirm(content, self.done.job.plant.unconfirmed)
            return Cure(msg("ui.cure.confirm"), content)
        suspicions = (fact for fact in self.done.evidence if isinstance(fact, Suspicion))
        remedy = next((one.remedy for one in suspicions if one.said == doubt.said), None)
        if remedy is None:
            return None
        kind = remedy.said.key.removeprefix("remedy.")
        if remedy.plant is not None:
            return self._of_settings(remedy) if kind in _OF_SETTINGS else None
        if doubt.source is None or doubt.source not in self.done.channels:
            return None
        if kind == "clock_moved" and doubt.start is None:
            return self.of_clock(doubt.source, "ghi", round(remedy.said.fields["hours"] * HOUR_S))
        touched = list(self._touched(remedy, doubt.source))
        if kind == "in_unit" and touched and all(self._is_all_through(*one) for one in touched):
            return self._of_unit(doubt.source, touched[0][0], remedy.said.fields["unit"])
        return self._as_faults(doubt, touched)

    def _of_settings(self, remedy: Remedy) -> Cure | None:
        assert remedy.plant is not None
        old, new = (plant.model_dump(mode="json") for plant in (self.done.job.plant, remedy.plant))
        content = deepcopy(self.content)
        edits.follow(content, old, new)
        before = dict(flattened(old))
        changed = {key: value for key, value in flattened(new) if before.get(key) != value}
        if 0 < len(changed) <= _MOST_KEYS_NAMED and None not in changed.values():
            keys = [f"{key}: {shown(value, 'raw')}" for key, value in changed.items()]
            return Cure(msg("ui.cure.keys", keys=keys), content)
        return Cure(msg("ui.cure.settings", without=remedy.said), content)

    def _touched(self, remedy: Remedy, source: str) -> Iterator[tuple[Channel, np.ndarray]]:
        """Each sensor that the remedy changes, with the rows. None, if it moves their stamps."""
        assert remedy.mend is not None
        for read, mended in zip(self.done.channels[source], remedy.mend(self.done.channels)[source], strict=True):
            if read.start_s is mended.start_s and len(
                rows := np.flatnonzero(read.valid & (read.values != mended.values))
            ):
                yield read, rows

    def _is_all_through(self, channel: Channel, rows: np.ndarray) -> bool:
        return bool(rows[-1] - rows[0] >= 0.95 * np.ptp(np.flatnonzero(channel.valid)))

    def _of_unit(self, source: str, channel: Channel, unit: str) -> Cure:
        content = deepcopy(self.content)
        section = edits.source_in(content, self.done.job.plant, source)
        section["units"] = (section.get("units") or {}) | {channel.variable: unit}
        return Cure(
            msg("ui.cure.unit", source=source, variable=msg(f"variable_name.{channel.variable}"), unit=unit), content
        )

    def _as_faults(self, doubt: Doubt, touched: list[tuple[Channel, np.ndarray]]) -> Cure | None:
        """Unless that would leave the source without the variable, or the series is a declared one."""
        plant, source = self.done.job.plant, str(doubt.source)
        sensors = [channel.name for channel, _ in touched]
        if plant.series.declared:
            return None
        if doubt.code == "clock_shift" and doubt.start and doubt.end:
            sensors, span = ["all"], (doubt.start, doubt.end)
        elif not touched:
            return None
        elif doubt.start and doubt.end:
            span = (doubt.start, doubt.end)
        else:
            stamps_s = np.concatenate([channel.start_s[rows[[0, -1]]] for channel, rows in touched])
            span = (to_datetime(stamps_s.min()), to_datetime(stamps_s.max()))
        alike = [one for one in self.done.channels[source] if touched and one.variable == touched[0][0].variable]
        if touched and len(alike) <= len(touched) and all(self._is_all_through(*one) for one in touched):
            return None
        content = deepcopy(self.content)
        for sensor in sensors:
            edits.add_fault(content, plant, source, sensor, span, tr("ui.cure.reason", code=doubt.code))
        return Cure(msg("ui.cure.fault", sensors=sensors, start=span[0], end=span[1]), content)

    def of_clock(self, source: str, variable: str, move_s: int) -> Cure | None:
        """Beside the source's files or, where they are read differently, beside each."""
        plant = self.done.job.plant
        read = [
            one for channel in self.done.channels[source] if channel.variable == variable for one in channel.stampings
        ]
        by_file = {one.file: settings_that_move(one, move_s, plant.series.utc_offset_h) for one in read}
        if not by_file or not all(by_file.values()):
            return None
        content = deepcopy(self.content)
        section = edits.source_in(content, plant, source)
        entries = [{"path": entry} if isinstance(entry, str) else entry for entry in edits.listed(section["files"])]
        first = next(iter(by_file.values()))
        have_keys = any(entry.get("utc_offset_h") or entry.get("label") for entry in entries)
        if not have_keys and all(keys == first for keys in by_file.values()):
            section |= first
        else:
            by_entry: dict[int, list[Content]] = defaultdict(list)
            for file, keys in by_file.items():
                fitting = [
                    place for place, entry in enumerate(entries) if file.startswith(entry["path"].partition("*")[0])
                ]
                if not fitting:
                    return None
                by_entry[max(fitting, key=lambda place: len(entries[place]["path"]))].append(keys)
            if any(keys != listed[0] for listed in by_entry.values() for keys in listed):
                return None
            section["files"] = [entry | next(iter(by_entry[place]), {}) for place, entry in enumerate(entries)]
        return Cure(msg("ui.cure.clock", source=source, hours=move_s / HOUR_S), content)
