"""What a column's name, or its file's format, admits about where the values came from."""

import re

import numpy as np

from enficc.base.channels import Channel
from enficc.base.models_named import model_in
from enficc.base.text import fold
from enficc.base.words import msg
from enficc.screening.unmeasured.removal import Unmeasured

_MADE_UP = re.compile(
    r"synth|sintet|extrapol|interpol|estimated|estimad|modell?ed|modelad|simulat|simulad|virtual|sheared|gap.?fill"
    r"|rellenad|(?<![a-z])mcp(?![a-z])"
)


def is_marked_as_made_up(channel: Channel) -> bool:
    return _MADE_UP.search(fold(channel.name)) is not None


def marked_as_made_up(channel: Channel, others: list[Channel], *, on_site: bool) -> list[Unmeasured]:
    """A secondary source is a model's work anyway, so there the mark counts only beside a column without it."""
    if not is_marked_as_made_up(channel):
        return []
    has_another = any(other.variable == channel.variable and not is_marked_as_made_up(other) for other in others)
    return [Unmeasured(channel, channel.valid, "synthesized", msg("unmeasured.marked"), on_site or has_another)]


def from_a_model(channel: Channel) -> list[Unmeasured]:
    """For site data."""
    if not channel.modelled:
        model = model_in(channel.name)
        if model is None:
            return []
        return [Unmeasured(channel, channel.valid, "modelled", msg("unmeasured.named_for_a_model", model=model))]
    rows = np.zeros(len(channel.values), dtype=bool)
    for span in channel.modelled:
        rows |= (channel.start_s >= span.first_s) & (channel.start_s <= span.last_s)
    formats = sorted({span.format for span in channel.modelled})
    return [Unmeasured(channel, rows, "modelled", msg("unmeasured.modelled", formats=formats))]
