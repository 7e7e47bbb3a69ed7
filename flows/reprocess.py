"""The entry point that prefect.yaml deploys."""

from enficc.flows.plants import reprocess_flow

__all__ = ["reprocess_flow"]
