"""The entry point that prefect.yaml deploys."""

from enficc.orchestration.flows import reprocess_flow

__all__ = ["reprocess_flow"]
