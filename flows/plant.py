"""The entry point that prefect.yaml deploys."""

from enficc.flows.plants import plant_flow

__all__ = ["plant_flow"]
