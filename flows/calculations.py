"""The entry points that calculations.yaml deploys."""

from enficc.flows.market import (
    draw_flow,
    ihf_flow,
    obligations_flow,
    settle_flow,
    verdict_flow,
    zni_flow,
)

__all__ = ["draw_flow", "ihf_flow", "obligations_flow", "settle_flow", "verdict_flow", "zni_flow"]
