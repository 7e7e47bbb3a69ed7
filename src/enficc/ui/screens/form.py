"""Fields with their unit, their help and their error. What is typed is kept apart from the page, and never lost."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from nicegui import ui

from enficc.base.catalogues import templates_of
from enficc.base.errors import InputError
from enficc.base.language import current_language, speaking
from enficc.base.words import Message, tr
from enficc.ui.fields import Field
from enficc.ui.screens.widgets import box, named

# The field that cures each error, where the error does not name its key.
_CURED_BY = {
    "init_needs.cen": "cen_mw",
    "init_needs.place": "at",
    "init_value.place": "at",
    "form_incomplete.name_taken": "name",
    "curve_choice.mode": "mode",
    "curve_choice.density": "rated_density_kg_m3",
    "layout_unclear": "names",
    "layout_unclear.repeated": "folder",
    "bad_setting.half_a_scenario": "scarcity_excess_usd_mwh",
    "bad_setting.scarcity_too_long": "scarcity_days",
    "bad_setting.end_before_start": "end",
}


def label_of(key: str) -> str:
    return tr(f"ui.field.{key}") if f"ui.field.{key}" in templates_of("en") else key


def choice_name(choice: str) -> str:
    return tr(f"ui.choice.{choice}") if f"ui.choice.{choice}" in templates_of("en") else choice


class Form:
    def __init__(self, typed: dict[str, str], prefix: str = "", on_change: Callable[[], object] = lambda: None) -> None:
        """``typed`` may serve several forms, each with its ``prefix``."""
        self._typed, self._prefix, self._on_change = typed, prefix, on_change
        self._language = current_language()
        self._fields: dict[str, Field] = {}
        self._initial: dict[str, str] = {}
        self.inputs: dict[str, ui.input | ui.select] = {}

    def grid(self, fields: Iterable[Field]) -> None:
        with box("fields"):
            for field in fields:
                self.add(field)

    def add(
        self,
        field: Field,
        initial: str = "",
        *,
        name: str = "",
        of: str = "",
        choices: dict[str, str] | None = None,
        helped: bool = True,
    ) -> ui.input | ui.select:
        """``name`` tells apart fields of one key, and ``of`` does so for the user."""
        name = name or field.key
        label, value = label_of(field.key) + (f" ({of})" if of else ""), self._typed.get(self._prefix + name, initial)
        if choices is None and field.choices:
            choices = ({} if initial else {"": "—"}) | {choice: choice_name(choice) for choice in field.choices}
        made: ui.input | ui.select
        if choices is None:
            made = ui.input(label, value=value)
            made.on("blur", lambda: self._check(name))
        else:
            made = ui.select(choices, label=label, value=value if value in choices else initial)
            made.props("options-dense")
        made.props("outlined dense stack-label hide-bottom-space no-error-icon")
        made.props["suffix"] = field.unit
        if helped and f"ui.help.{field.key}" in templates_of("en"):
            made.props["hint"] = tr(f"ui.help.{field.key}")
        made.on_value_change(lambda: self._changed(name))
        self._fields[name], self._initial[name], self.inputs[name] = field, initial, named(made, self._prefix + name)
        return made

    def _changed(self, name: str) -> None:
        self._typed[self._prefix + name] = self.text(name)
        if self.text(name) == self._initial[name]:
            del self._typed[self._prefix + name]
        self.inputs[name].error = None
        with speaking(self._language):
            self._on_change()

    def text(self, name: str) -> str:
        return str(self.inputs[name].value or "").strip()

    def reset(self, name: str) -> None:
        self.inputs[name].value = self._initial[name]

    def changed(self) -> list[str]:
        return [name for name in self.inputs if self.text(name) != self._initial[name]]

    def forget(self) -> None:
        """Once it has been saved."""
        for name in self.inputs:
            self._typed.pop(self._prefix + name, None)

    def _check(self, name: str) -> bool:
        try:
            self._fields[name].parsed(self.text(name))
        except InputError as error:
            self.mark(name, error.text(self._language))
            return False
        return True

    def mark(self, name: str, problem: str) -> None:
        self.inputs[name].error = problem[:1].upper() + problem[1:]
        for holder in self.inputs[name].ancestors():
            if isinstance(holder, ui.expansion):
                holder.open()

    def values(self, required: Iterable[str] = ()) -> dict[str, Any]:
        """Of the fields in sight, with None for a blank one. Raises ``InputError`` once each error is in its place."""
        shown = [name for name, made in self.inputs.items() if made.visible and not made.is_deleted]
        wrong = [name for name in shown if not self._check(name)]
        for name in required:
            if not self.text(name):
                self.mark(name, tr("ui.required"))
                wrong.append(name)
        if wrong:
            raise InputError("form_incomplete", fields=[label_of(self._fields[name].key) for name in wrong])
        return {name: self._fields[name].parsed(self.text(name)) for name in shown}

    def placed(self, error: InputError) -> InputError:
        """The error to raise, once it stands beside the field that cures it, if there is one."""
        for key, problem in keys_at_fault(error.said):
            if names := [name for name, field in self._fields.items() if field.key == key]:
                self.mark(names[0], problem.text())
                return InputError("form_incomplete", fields=[label_of(key)])
        return error


def keys_at_fault(said: Message) -> Iterator[tuple[str, Message]]:
    """Each with what to say beside its field, the innermost first."""
    inner = [part for value in said.fields.values() for part in (value if isinstance(value, list) else [value])]
    for part in inner:
        if isinstance(part, dict):
            yield from keys_at_fault(Message(**part))
    if said.key == "bad_setting.given":
        yield re.sub(r"\[\d+\]", "", said.fields["place"]).rpartition(".")[2], Message(**said.fields["problem"])
    elif said.key == "init_needs":
        yield said.fields["key"], Message("ui.required.by_file", {"file": said.fields["file"]})
    elif said.key in _CURED_BY:
        yield _CURED_BY[said.key], Message("ui.required") if said.code == "init_needs" else said
    elif said.code == "init_value":
        yield said.fields["key"], said
    elif said.code.startswith("crs_"):
        yield "crs", said
