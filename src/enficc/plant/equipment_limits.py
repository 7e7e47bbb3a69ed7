"""The thresholds by which a plant's equipment and losses are screened."""

from enficc.base.strict import Strict


class EquipmentLimits(Strict):
    """Part of ``screening``."""
