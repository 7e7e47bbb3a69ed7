"""What ``init`` was told, what it asks, and the record of what it had to choose."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.evidence import Finding
from enficc.base.number_marks import reads_either_way
from enficc.base.strict import Strict
from enficc.base.text import shortened
from enficc.base.words import Message, msg
from enficc.plant.document import parse_settings
from enficc.plant.equipment.datasheet import Datasheet
from enficc.plant.layout.angles import degrees_of
from enficc.plant.layout.projection import Place
from enficc.plant.load import read_beside

# Shows a question and returns the answer, which is blank if the user has none.
Ask = Callable[[Message], str]
Value = TypeVar("Value")

_TEXT_KEYS = {"technology", "mode", "folder", "names", "mounting"}
# Of those that sizing divides by, or counts with. The plant file's own schema judges the rest.
_RANGES = {
    "cen_mw": (0.001, 10_000),
    "dc_ac": (0.5, 2.5),
    "elevation_m": (-100, 6000),
    "modules_per_string": (1, 200),
    "count": (1, 1_000_000),
    "rated_power_kw": (1, 50_000),
    "collector_voltage_kv": (0.4, 500),
}
_ANY_NUMBER = (-1e9, 1e9)


@dataclass
class Brief:
    given: dict[str, str]
    """Flags and ``--set`` lines as typed, by their keys."""
    out: Path
    ask: Ask | None = None
    chosen: dict[str, Message] = field(default_factory=dict)
    """Why each key that nobody gave has its value."""
    made_up: bool = False
    findings: list[Finding] = field(default_factory=list)
    """What is wrong with the given values by limits that the plant file does not keep."""
    files_named: list[str] = field(default_factory=list)
    """Where the equipment and layout files are."""
    answers: dict[str, str] = field(default_factory=dict)
    """What the user typed to each question, blanks too."""
    earlier_answers: dict[str, str] = field(default_factory=dict)
    """Of an attempt that failed. Each stands in for its question once."""
    problems: dict[str, Message] = field(default_factory=dict)
    """What was wrong with that attempt, by the key to ask for again."""
    _used: set[str] = field(default_factory=set)

    def answer(self, key: str, parse: Callable[[str], Value], question: Message | None = None) -> Value | None:
        """What was given or, with a question and a terminal, what the user answers."""
        self._used.add(key)
        if key in self.given:
            return parse(self.given[key])
        if question is None or self.ask is None:
            return None
        problem = self.problems.pop(key, None)
        while True:
            if key in self.earlier_answers:
                text = self.earlier_answers.pop(key)
            else:
                asked = question if problem is None else msg("init_ask.again", problem=problem, question=question)
                text = self.ask(asked).strip()
            self.answers[key] = text
            try:
                return parse(text) if text else None
            except InputError as error:
                problem = error.said

    def afresh(self) -> "Brief":
        """With what was given, and nothing chosen or asked."""
        return Brief(dict(self.given), self.out, self.ask)

    def asks_for_a_place(self) -> bool:
        """Whether a user at a terminal gives one, and so wants more than the example."""
        if (place := self.answer("at", parse_place, msg("init_ask.at_or_example"))) is not None:
            self.given["at"] = f"{place.latitude_deg:.7f};{place.longitude_deg:.7f}"
        return place is not None

    def value(self, key: str, question: Message | None = None) -> Any:
        return self.answer(key, str if key in _TEXT_KEYS else lambda text: _number(key, text), question)

    def values(self, keys: Iterable[str]) -> dict[str, Any]:
        return {key: self.value(key) for key in keys if key in self.given}

    def choose(self, key: str, value: Value, why: Message) -> Value:
        self.chosen[key] = why
        return value

    def value_or(self, key: str, ours: Any, why: Message, question: Message | None = None) -> Any:
        given = self.value(key, question)
        return self.choose(key, ours, why) if given is None else given

    def path_to(self, text: str) -> str:
        """A file named in the call, as the plant file must name it. A terminal quotes a file that is dropped on it."""
        location = text.strip("'\"")
        files.modified_at(files.absolute(location))
        self.files_named.append(files.absolute(location))
        if files.is_remote(location):
            return location
        return Path(os.path.relpath(files.absolute(location), self.out.parent)).as_posix()

    def load(self, name: str) -> bytes:
        return read_beside(name, files.absolute(str(self.out)))[1]

    def refuse_unused(self, technology: str) -> None:
        if unused := [key for key in self.given if key not in self._used]:
            raise InputError("init_unused", keys=unused, technology=technology)


def given_in(flags: dict[str, str | None], settings: list[str]) -> dict[str, str]:
    given = {key: text for key, text in flags.items() if text is not None}
    for key, text in parse_settings(settings).items():
        if not isinstance(text, str) or key in given:
            raise InputError("init_value.once", key=key)
        given[key] = text
    return given


def ask_for_the_rest(brief: Brief, section: dict[str, Any], sheet: Datasheet, model: type[Strict]) -> None:
    """What a file lacks and has no usual value is never chosen."""
    for key in sheet.lacking(model, section):
        if (value := brief.value(key, msg("init_ask.needed", key=sheet.described([key])[0]))) is None:
            lacking = sheet.lacking(model, section)
            raise InputError("init_needs", file=sheet.source, keys=sheet.described(lacking), key=key)
        section[key] = value


def _number(key: str, text: str) -> float:
    lowest, highest = _RANGES.get(key, _ANY_NUMBER)
    if "," in text and reads_either_way(text):  # As in a plant file, a point is always decimal.
        problem = msg("bad_setting.comma", decimal=text.replace(",", "."), whole=text.replace(",", ""))
        raise InputError("bad_setting.given", place=key, problem=problem)
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        raise InputError("init_value", key=key, value=shortened(text)) from None
    if not lowest <= number <= highest:
        raise InputError("init_value.range", key=key, value=shortened(text), lowest=lowest, highest=highest)
    return number


def parse_place(text: str) -> Place:
    """LAT,LON, in decimal degrees with either mark, or with minutes and seconds."""
    plain = text.strip(" ()")
    cuts = [(plain[: cut.start()], plain[cut.end() :]) for cut in re.finditer(r"\s*[;,]\s*|\s+", plain)]
    angles = [(degrees_of(first, "latitude_deg"), degrees_of(second, "longitude_deg")) for first, second in cuts]
    places = {Place(north, east) for north, east in angles if north is not None and east is not None}
    places = {place for place in places if abs(place.latitude_deg) <= 90 and abs(place.longitude_deg) <= 180}
    # 11,9 is one number with a decimal comma sooner than a place in Nigeria.
    if len(places) != 1 or re.fullmatch(r"-?\d+,\d+", plain):
        raise InputError("init_value.place", value=shortened(text))
    return places.pop()
