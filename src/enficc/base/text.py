"""Decoding and comparing text, the same way for every kind of file."""

import codecs
import re
import unicodedata

from enficc.base.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_utf8(data: bytes, name: str) -> bytes:
    """UTF-8, UTF-16 or Windows-1252 text as UTF-8 with no mark, each line ending in a line feed."""
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        if encoding is not None:
            data = data.decode(encoding).encode()
        elif not data.isascii():
            data = _utf8_or_windows(data.removeprefix(codecs.BOM_UTF8))
    except UnicodeError as error:
        raise _not_text(name) from error
    if 0 in data[:4096]:
        raise _not_text(name)
    if b"\r" in data[:4096] and b"\n" not in data[:4096]:
        data = data.replace(b"\r", b"\n")
    return data


def _utf8_or_windows(data: bytes) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace").encode()
    return data


def _not_text(name: str) -> InputError:
    return InputError("file_not_text", file=name)


def fold(text: str) -> str:
    """Lower case, without accents or surplus blanks; superscripts become digits."""
    if text.isascii():
        return " ".join(text.lower().split())
    decomposed = unicodedata.normalize("NFKD", text.replace("º", "°"))
    plain = "".join(char for char in decomposed if unicodedata.category(char) not in ("Mn", "Cf"))
    return " ".join(plain.lower().split())


def squash(text: str) -> str:
    """Only the letters and digits of the folded text."""
    return re.sub(r"[^a-z0-9]", "", fold(text))


def shortened(text: object, length: int = 60) -> str:
    """A user's value, short enough for a message's field."""
    shown = str(text)
    return shown if len(shown) <= length else shown[:length] + "…"


def excerpt(text: object, length: int = 60) -> str:
    """Shortened and quoted."""
    return repr(shortened(text, length))
