"""The options that every command takes beside its own, as it takes --help."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from typer._click import Context, Parameter
from typer._coercion import resolve_type_descriptor
from typer.core import TyperOption
from typer.models import OptionInfo

from enficc.base.catalogues import LANGUAGES, Language

_LANGUAGE_FLAGS = ("--language", "--lang")

verbose: ContextVar[bool] = ContextVar("verbose", default=False)


class _LanguageOption(TyperOption):
    def process_value(self, ctx: Context, value: Any) -> Any:
        """Typer's own check imports pydantic, which help can do without."""
        return value if value in (None, *LANGUAGES) else super().process_value(ctx, value)


def _be_verbose(_context: Context, _parameter: Parameter, wanted: bool) -> None:
    if wanted:
        verbose.set(True)


OPTIONS = (
    _LanguageOption(
        param_decls=list(_LANGUAGE_FLAGS),
        type_descriptor=resolve_type_descriptor(Language, OptionInfo()),
        expose_value=False,
        help="help.option.language",
    ),
    TyperOption(
        param_decls=["--verbose"],
        type_descriptor=resolve_type_descriptor(bool, OptionInfo()),
        is_flag=True,
        default=False,
        expose_value=False,
        callback=_be_verbose,
        help="help.option.verbose",
    ),
)


def language_among(arguments: Sequence[str]) -> Language | None:
    """Read ahead of the parser, since help and usage errors come before it ends. The last one counts."""
    found = None
    for argument, following in zip(arguments, [*arguments[1:], ""], strict=False):
        if argument == "--":
            break
        flag, equals, value = argument.partition("=")
        if flag in _LANGUAGE_FLAGS:
            found = next((language for language in LANGUAGES if language == (value if equals else following)), found)
    return found


@contextmanager
def applied(arguments: Sequence[str]) -> Iterator[None]:
    """For one call. The language goes in the environment, where threads and child processes find it."""
    before, token = os.environ.get("ENFICC_LANG"), verbose.set(False)
    if language := language_among(arguments):
        os.environ["ENFICC_LANG"] = language
    try:
        yield
    finally:
        verbose.reset(token)
        os.environ.pop("ENFICC_LANG", None)
        if before is not None:
            os.environ["ENFICC_LANG"] = before
