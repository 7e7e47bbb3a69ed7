"""Typer's objections to a call, in the user's language. Typer has them in English only."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from typer._click import Context
from typer._click.exceptions import BadParameter, MissingParameter, NoSuchOption, UsageError
from typer.core import TyperArgument

from enficc.base.words import Message, msg

# These carry nothing but their text.
_BY_TEXT = {
    "usage.no_command": r"Missing command\.",  # not a message
    "usage.unknown_command": r"No such command (?P<name>.*)\.",  # not a message
    "usage.similar_command": r"No such command (?P<name>.*)\. Did you mean (?P<similar>.*)\?",  # not a message
    "usage.extra_arguments": r"Got unexpected extra argument\(s\) \((?P<arguments>.*)\)",
    "usage.needs_value": r"Option (?P<name>.*) requires an argument\.",  # not a message
    "usage.takes_no_value": r"Option (?P<name>.*) does not take a value\.",  # not a message
}


class _Reworded(UsageError):
    pass


def _wrong_value(error: BadParameter) -> Message | str:
    """From pydantic's account of it, which Typer keeps as the cause."""
    if not hasattr(error.__cause__, "errors") or error.param is None:
        return msg("usage.unreadable") if error.message.endswith(" readable.") else error.message
    problem: dict[str, Any] = error.__cause__.errors()[0]  # type: ignore[union-attr]
    if choices := error.param.type_descriptor.choices:
        return msg("usage.not_a_choice", value=problem["input"], choices=choices)
    limits = problem.get("ctx", {})
    if "ge" in limits:
        return msg("usage.too_low", threshold=limits["ge"])
    if "le" in limits:
        return msg("usage.too_high", threshold=limits["le"])
    if problem["type"].startswith(("int_", "float_")):
        return msg("usage.not_an_integer" if problem["type"].startswith("int_") else "usage.not_a_number")
    return error.message


def _said(error: UsageError, metavar: Callable[[str], str]) -> Message | None:
    if isinstance(error, NoSuchOption):
        key = "usage.similar_option" if error.possibilities else "usage.unknown_option"
        return msg(key, name=repr(error.option_name)[1:-1], similar=sorted(error.possibilities or ()))
    if isinstance(error, BadParameter) and (parameter := error.param) is not None:
        is_argument = isinstance(parameter, TyperArgument)
        names = [metavar(parameter.display_name_raw)] if is_argument else parameter.opts
        name = " / ".join(map(repr, names))
        if not isinstance(error, MissingParameter):
            return msg("usage.wrong_value", name=name, problem=_wrong_value(error))
        missing = msg("usage.no_argument" if is_argument else "usage.no_option", name=name)
        choices = parameter.type_descriptor.choices
        return msg("usage.choose", problem=missing, choices=choices) if choices else missing
    matches = ((key, re.fullmatch(pattern, error.message)) for key, pattern in _BY_TEXT.items())
    return next((msg(key, **match.groupdict()) for key, match in matches if match), None)


@contextmanager
def reworded(context: Context, metavar: Callable[[str], str]) -> Iterator[None]:
    """``metavar`` gives an argument's name as the help shows it."""
    try:
        yield
    except _Reworded:
        raise
    except UsageError as error:
        if (said := _said(error, metavar)) is None:
            raise
        raise _Reworded(said.text(), error.ctx or context) from None
