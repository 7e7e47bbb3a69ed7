"""What only a terminal adds to ``init``: asking for the weather, and asking again when an answer proves wrong later."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from enficc.base import files
from enficc.base.errors import InputError
from enficc.base.words import Message, msg
from enficc.scaffold.brief import Brief
from enficc.scaffold.starter import listed_sources

Designed = TypeVar("Designed")


def ask_for_weather(brief: Brief, technology: str) -> tuple[list[str], list[str]]:
    """The site's files and the secondary source's. Either may be none."""
    doubted: set[str] = set()

    def readable(side: str, text: str) -> list[str]:
        parts = [text] if os.path.exists(text) else text.split(";")
        locations = [location for part in parts if (location := part.strip().strip("'\""))]
        sides = (locations, []) if side == "site" else ([], locations)
        for file in listed_sources(technology, sides[0], sides[1], brief.out)[0][side]:
            # Such a file may only need a setting, so the user can insist on it.
            if file.findings and not file.variables and file.path not in doubted:
                doubted.add(file.path)
                raise InputError("init_weather", problem=file.findings[0].said)
        return locations

    site = brief.answer("site_files", partial(readable, "site"), msg("init_ask.site"))
    secondary = brief.answer("secondary_files", partial(readable, "secondary"), msg("init_ask.secondary"))
    return site or [], secondary or []


def until_it_holds(brief: Brief, design: Callable[[Brief], Designed]) -> tuple[Designed, Brief]:
    """Some answers fail only beside later ones. Then the one at fault is asked for again, and the rest are kept.

    An error that outlasts a blank or a different answer was not that answer's, and is raised.
    """
    kept: dict[str, str] = {}
    problems: dict[str, Message] = {}
    failed_with: dict[tuple[str, str], str] = {}
    while True:
        attempt = replace(brief.afresh(), earlier_answers=dict(kept), problems=problems)
        try:
            return design(attempt), attempt
        except InputError as error:
            key = _at_fault(error, attempt.answers)
            if key is None:
                raise
            answer, before = attempt.answers[key], failed_with.get((key, str(error)))
            if before is not None and (answer != before or not answer):
                raise
            failed_with[key, str(error)] = answer
            kept, problems = kept | attempt.answers, {key: error.said}
            del kept[key]


def _at_fault(error: InputError, answers: dict[str, str]) -> str | None:
    """The latest answer whose key the error names, or else whose file. None if the user gave none."""
    said = str(error).replace("-", "_")
    latest_first: Sequence[str] = list(reversed(answers))
    by_key = (key for key in latest_first if "_" in key and key in said)
    file_names = {key: files.base_name(answers[key].strip("'\"")).replace("-", "_") for key in latest_first}
    by_file = (key for key, name in file_names.items() if "." in name and name[-1].isalpha() and name in said)
    return next(by_key, None) or next(by_file, None) or next(iter(latest_first), None)
