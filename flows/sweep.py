"""The entry point that prefect.yaml deploys."""

from enficc.flows.sweeping import sweep_flow

__all__ = ["sweep_flow"]
