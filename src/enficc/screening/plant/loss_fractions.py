"""Are losses typed as fractions, where the keys ask for percentages?"""

from typing import TypeVar

from enficc.base.evidence import Finding
from enficc.base.strict import Strict
from enficc.base.words import Message, msg
from enficc.plant.schema import Plant
from enficc.screening.doubt import Remedy, doubt
from enficc.screening.plant.mended_plant import with_solar

Section = TypeVar("Section", bound=Strict)

_GRID_KEYS = ("transmission_pct", "transformer_pct", "interconnection_pct")


def check_losses(plant: Plant) -> list[Finding]:
    """A loss of 0 is left out on purpose, and is no slip."""
    limits, mended = plant.screening, plant
    small: list[Message] = []
    if (farm := plant.solar) is not None:
        least_pct = {
            "dc_losses_pct": limits.least_dc_loss_pct,
            "degradation_pct_per_year": limits.least_degradation_pct,
        }
        farm, small = _as_percentages(farm, least_pct)
        groups = []
        for group in farm.groups:
            module, soiling = _as_percentages(group.module, {"soiling_pct": limits.least_loss_pct})
            groups.append(group.model_copy(update={"module": module}))
            small += [said for said in soiling if said not in small]
        mended = with_solar(plant.model_copy(update={"solar": farm}), groups=groups)
    # A short line does lose almost nothing, so one small grid loss counts only beside another slip.
    if small or sum(getattr(plant.losses, key) for key in _GRID_KEYS) < limits.least_loss_pct:
        losses, grid = _as_percentages(plant.losses, dict.fromkeys(_GRID_KEYS, limits.least_loss_pct))
        mended, small = mended.model_copy(update={"losses": losses}), small + grid
    if not small:
        return []
    remedy = Remedy(msg("remedy.percentages", count=len(small)), mended)
    return [doubt("losses_look_like_fractions", remedy=remedy, losses=small, count=len(small))]


def _as_percentages(section: Section, least_pct: dict[str, float]) -> tuple[Section, list[Message]]:
    """The section with each loss that is under its least multiplied by 100, and what was changed."""
    small = {key: getattr(section, key) for key, least in least_pct.items() if 0 < getattr(section, key) < least}
    said = [msg("loss_typed", setting=key, value=value, meant=100 * value) for key, value in small.items()]
    return section.model_copy(update={key: 100 * value for key, value in small.items()}), said
