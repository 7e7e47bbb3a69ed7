"""The entry point that prefect.yaml deploys."""

from enficc.orchestration.flows import plant_flow

__all__ = ["plant_flow"]
