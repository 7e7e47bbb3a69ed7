"""The three deployments, served from this process."""

from datetime import timedelta
from typing import Any

from prefect import serve
from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
from prefect.schedules import Interval
from prefect.types.entrypoint import EntrypointType

from enficc.flows.plants import auction_flow, plant_flow, reprocess_flow

TIME_ZONE = "America/Bogota"


def serve_folder(directory: str, lake: str, scheduler: str | None, every_s: float, settle_s: float) -> None:
    """Returns when the process is interrupted. The schedule stays on, so a restart takes it up again."""
    folder = {"directory": directory, "lake": lake, "scheduler": scheduler}
    by_module: dict[str, Any] = {"entrypoint_type": EntrypointType.MODULE_PATH}
    deployments: list[Any] = [
        plant_flow.to_deployment("plant", parameters={"lake": lake}, **by_module),
        auction_flow.to_deployment("auction", parameters=folder, **by_module),
        reprocess_flow.to_deployment(
            "reprocess",
            parameters=folder | {"settle_seconds": settle_s},
            schedule=Interval(timedelta(seconds=every_s), timezone=TIME_ZONE),
            concurrency_limit=ConcurrencyLimitConfig(limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW),
            **by_module,
        ),
    ]
    serve(
        *deployments,
        pause_on_shutdown=False,
        print_starting_message=False,
        query_seconds=min(10, every_s / 2),
        prefetch_seconds=0,
    )
