"""A report's language: its words, from templates/words.yaml, and its way with numbers."""

from functools import cache
from importlib import resources
from typing import Literal

import yaml

Language = Literal["es", "en"]


@cache
def catalogue() -> dict[str, dict[str, list[str]]]:
    """By section and key: the Spanish, then the English where it is not the message itself."""
    text = resources.files("enficc.report").joinpath("templates/words.yaml").read_text(encoding="utf-8")
    return yaml.load(text, Loader=yaml.BaseLoader)


class Words:
    def __init__(self, language: Language) -> None:
        self.language = language

    def __call__(self, key: str, section: str = "page", **values: object) -> str:
        """A key with no entry, such as a code from a newer release, stands for itself."""
        entry, column = catalogue()[section].get(key, []), int(self.language == "en")
        return entry[column].format(**values) if column < len(entry) else key

    def number(self, value: float | None, decimals: int = 0, signed: bool = False) -> str:
        if value is None:
            return "—"
        text = f"{round(value, decimals) + 0:{'+' if signed else ''},.{decimals}f}".replace("-", "\N{MINUS SIGN}")
        return text.translate(str.maketrans(",.", ".,")) if self.language == "es" else text

    def figure(self, value: float | None) -> str:
        """With as many decimals as it has, up to nine."""
        return self.number(
            value, next(places for places in range(10) if value is None or round(value, places) == round(value, 9))
        )

    def month_name(self, month: int) -> str:
        return self("months").split()[month - 1]

    def month(self, month: str | None) -> str:
        return "—" if month is None else self("month_of_year", month=self.month_name(int(month[5:])), year=month[:4])
