"""The ``report`` section of a plant file: whose report it is."""

import base64
from collections.abc import Callable
from typing import Any

from pydantic import Field

from enficc.base.errors import InputError
from enficc.base.strict import Strict

# It goes into every page and manifest.
LOGO_BYTES = 300_000
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpeg"}


class Cover(Strict):
    owner: str | None = Field(None, min_length=1, max_length=200)
    author: str | None = Field(None, min_length=1, max_length=200)
    logo: str | None = Field(None, max_length=2 * LOGO_BYTES, pattern=r"^data:image/(png|jpeg);base64,[A-Za-z0-9+/=]+$")
    """The name of a PNG or JPEG file. The picture itself is kept, so a report needs nothing but the lake."""


def inline_logo(content: dict[str, Any], load: Callable[[str], bytes]) -> None:
    """Replace the logo's name in the plant file's content by the picture."""
    section = content.get("report")
    name = section.get("logo") if isinstance(section, dict) else None
    if not isinstance(section, dict) or not isinstance(name, str) or name.startswith("data:"):
        return
    data = load(name)
    kind = next((kind for signature, kind in _SIGNATURES.items() if data.startswith(signature)), None)
    if kind is None:
        raise InputError("logo_unusable", file=name)
    if len(data) > LOGO_BYTES:
        raise InputError("logo_unusable.large", file=name, value=len(data) / 1000, threshold=LOGO_BYTES / 1000)
    section["logo"] = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
