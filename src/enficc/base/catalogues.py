"""The gettext catalogues: a folder per language in ``locale/``, with a file per room."""

from collections.abc import Iterator
from functools import cache
from importlib import resources
from typing import Literal

import polib

Language = Literal["es", "en"]
LANGUAGES: tuple[Language, ...] = ("es", "en")


def entries_of(language: Language) -> Iterator[polib.POEntry]:
    folder = resources.files("enficc.base").joinpath("locale", language)
    for file in sorted(folder.iterdir(), key=lambda file: file.name):
        yield from polib.pofile(file.read_text(encoding="utf-8"), encoding="utf-8")


@cache
def templates_of(language: Language) -> dict[str, tuple[str, str]]:
    """By key: the template for a count of one, and for any other."""
    return {
        entry.msgid: (entry.msgstr_plural[0], entry.msgstr_plural[1]) if entry.msgid_plural else (entry.msgstr,) * 2
        for entry in entries_of(language)
    }
