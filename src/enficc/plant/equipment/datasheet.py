"""What an equipment file gives, and how the keys beside its name complete it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note
from enficc.base.strict import Strict
from enficc.base.words import Message, msg

_WHERE_TO_FIND = {
    "noct_c": msg("lacking.noct_c"),
    "alpha_sc_a_per_c": msg("lacking.alpha_sc_a_per_c"),
    "beta_oc_v_per_c": msg("lacking.beta_oc_v_per_c"),
    "technology": msg("lacking.technology"),
    "bifaciality": msg("lacking.bifaciality"),
    "row_height_m": msg("lacking.row_height_m"),
    "row_width_m": msg("lacking.row_width_m"),
}


@dataclass(frozen=True)
class Datasheet:
    source: str
    values: dict[str, Any]
    """By the plant file's keys, in their units. None where the source does not say."""
    findings: list[Finding] = field(default_factory=list)
    design: dict[str, float | None] = field(default_factory=dict)
    """Limits and sizes that help to lay a plant out, and that no model uses."""
    also_needs: tuple[str, ...] = ()
    """Keys that are optional in general, but not for this equipment."""
    hints: dict[str, Message] = field(default_factory=dict)
    """What the source does say about a key that it leaves open."""

    def with_keys(self, beside: Mapping[str, Any]) -> dict[str, Any]:
        stated = {key: value for key, value in self.values.items() if value is not None}
        return stated | dict(beside)

    def lacking(self, model: type[Strict], beside: Mapping[str, Any]) -> list[str]:
        values = self.with_keys(beside)
        needed = [key for key, about in model.model_fields.items() if about.is_required()]
        return [key for key in (*needed, *self.also_needs) if values.get(key) is None]

    def described(self, keys: Sequence[str]) -> list[Message | str]:
        hints = _WHERE_TO_FIND | self.hints
        return [hints.get(key, key) for key in keys]


def tidy(value: float, digits: int = 10) -> float:
    """7.28 mA becomes the very number that 0.00728 A is when typed."""
    return float(f"{value:.{digits}g}")


def completed(
    sheet: Datasheet, model: type[Strict], beside: Mapping[str, Any], place: str
) -> tuple[dict[str, Any], list[Finding]]:
    """The section as if it had been typed, and notes of what was taken."""
    if (lacking := sheet.lacking(model, beside)) and set(beside) <= set(model.model_fields):
        # With an unknown key beside it, the schema's own message about that key is the better one.
        raise InputError("equipment_lacks", place=place, file=sheet.source, keys=sheet.described(lacking))
    stated = sheet.with_keys({})
    taken = [_shown(key, value) for key, value in stated.items() if key not in beside]
    findings = [note("equipment_imported", file=sheet.source, values=taken)]
    if overridden := [_shown(key, value) for key, value in stated.items() if _differs(value, beside.get(key, value))]:
        findings.append(note("equipment_imported.overridden", file=sheet.source, values=overridden))
    return sheet.with_keys(beside), findings + sheet.findings


def _differs(stated: Any, typed: Any) -> bool:
    try:
        return bool(stated != float(typed))
    except (TypeError, ValueError):
        return bool(stated != typed)


def _shown(key: str, value: Any) -> Message | str:
    if isinstance(value, list):
        return msg("equipment_points", key=key, count=len(value))
    return f"{key}: {value:.10g}" if isinstance(value, float) else f"{key}: {value}"
