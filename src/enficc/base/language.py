"""Which language the user is spoken to in."""

import locale
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from enficc.base.catalogues import LANGUAGES, Language

# In POSIX's order of precedence.
_LOCALE_VARIABLES = ("LC_ALL", "LC_MESSAGES", "LANG")

_chosen: ContextVar[Language | None] = ContextVar("language", default=None)


def language_named(name: str | None) -> Language | None:
    """From a name such as es, es_CO.UTF-8 or Spanish_Colombia."""
    start = (name or "").strip().lower().replace("spanish", "es")[:2]
    return next((language for language in LANGUAGES if language == start), None)


def asked_language() -> Language | None:
    """By ``--language``, or else by ENFICC_LANG."""
    return _chosen.get() or language_named(os.environ.get("ENFICC_LANG"))


def current_language() -> Language:
    return asked_language() or language_named(_system_locale()) or "en"


def _system_locale() -> str | None:
    stated = next(filter(None, map(os.environ.get, _LOCALE_VARIABLES)), None)
    return locale.getlocale()[0] if stated is None and sys.platform == "win32" else stated


@contextmanager
def speaking(language: Language | None) -> Iterator[None]:
    """None leaves the choice to the environment."""
    token = _chosen.set(language)
    try:
        yield
    finally:
        _chosen.reset(token)
