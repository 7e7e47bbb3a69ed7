"""The text in which PVsyst, from version 6.40, keeps a module (PAN) or an inverter (OND)."""

import re
from dataclasses import dataclass, field
from typing import Literal

from enficc.base.errors import InputError
from enficc.base.text import as_utf8, shortened
from enficc.base.words import msg

Kind = Literal["module", "inverter"]

_OBJECTS: dict[Kind, str] = {"module": "pvmodule", "inverter": "pvginverter"}
_NUMBER = re.compile(r"[-+]?(\d{1,12}([.,]\d*)?|[.,]\d+)([eE][-+]?\d\d?)?")
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")


@dataclass(frozen=True)
class Entry:
    key: str
    text: str
    line: int


@dataclass
class Block:
    """Keys are in lower case, since versions differ in theirs."""

    file: str
    entries: dict[str, Entry] = field(default_factory=dict)
    blocks: dict[str, "Block"] = field(default_factory=dict)

    def block(self, name: str) -> "Block":
        return self.blocks.get(name.lower(), Block(self.file))

    def text(self, key: str) -> str:
        entry = self.entries.get(key.lower())
        return entry.text if entry else ""

    def number(self, key: str) -> float | None:
        """PVsyst groups no thousands, so a comma is always decimal."""
        return self._number(self.text(key), key) if self.text(key) else None

    def given(self, key: str) -> float | None:
        """PVsyst writes 0 for a value that nobody entered."""
        return self.number(key) or None

    def numbers(self, key: str, count: int) -> list[float]:
        text = self.text(key)
        parts = [part.strip() for part in text.strip(",; ").split(";" if ";" in text else ",")]
        if len(parts) == 2 * count and "." not in text:  # Commas both within the numbers and between them.
            parts = [f"{whole}.{decimals}" for whole, decimals in zip(parts[::2], parts[1::2], strict=True)]
        if len(parts) != count:
            raise self._unreadable(key)
        return [self._number(part, key) for part in parts]

    def _number(self, text: str, key: str) -> float:
        if not _NUMBER.fullmatch(text):
            raise self._unreadable(key)
        return float(text.replace(",", "."))

    def _unreadable(self, key: str) -> InputError:
        entry = self.entries[key.lower()]
        return InputError(
            "equipment_damaged.value", file=self.file, line=entry.line, key=entry.key, value=shortened(entry.text)
        )

    @property
    def product_name(self) -> str | None:
        commercial = self.block("commercial")
        maker, model = commercial.text("Manufacturer"), commercial.text("Model")
        return (model if model.lower().startswith(maker.lower()) else f"{maker} {model}").strip() or None


def parse_pvsyst(data: bytes, name: str, kind: Kind) -> Block:
    lines = _lines(data, name, kind)
    open_blocks = [Block(name)]
    for number, line in lines[1:]:
        key, _, text = (part.strip() for part in line.partition("="))
        folded = key.lower().removeprefix("pvobject_")
        if folded.startswith("end of "):  # not a message
            if _OBJECTS[kind] in folded:
                return open_blocks[0]
            if len(open_blocks) > 1 and re.search("pvobject|tconverter|tcubicprofile", folded):
                open_blocks.pop()
        elif key.lower().startswith("pvobject_") or text.lower() in ("tconverter", "tcubicprofile"):
            open_blocks.append(open_blocks[-1].blocks.setdefault(folded, Block(name)))
        else:
            first = open_blocks[-1].entries.setdefault(folded, Entry(key, text, number))
            # Lists of remarks and of test points number their items anew, but no figure of ours is in one.
            if first.text != text and _NUMBER.fullmatch(text) and not folded.startswith(("str_", "point_")):
                raise InputError("equipment_damaged.repeated", file=name, line=number, key=key)
    raise InputError("equipment_damaged.cut_short", file=name, line=lines[-1][0])


def _lines(data: bytes, name: str, kind: Kind) -> list[tuple[int, str]]:
    try:
        text = as_utf8(data, name)
    except InputError:
        text = b"\x00"
    lines = [(number, line.strip()) for number, line in enumerate(text.decode().split("\n"), 1) if line.strip()]
    if not lines:
        raise InputError("file_empty", file=name)
    opening = re.fullmatch(r"\W*pvobject_\s*=\s*(\w+)", lines[0][1].lower())
    if opening is None and _CONTROL_BYTES.search(text) and not data.startswith((b"PK", b"%PDF")):
        raise InputError("equipment_format.binary", file=name)
    if opening is None or opening[1] != _OBJECTS[kind]:
        raise InputError("equipment_format", file=name, expected=msg(f"equipment_kind.{kind}"))
    return lines
