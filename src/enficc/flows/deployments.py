"""The three deployments of `enficc serve`, under names that no other service on the same API has."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.actions import DeploymentUpdate
from prefect.client.schemas.responses import DeploymentResponse
from prefect.exceptions import ObjectNotFound
from prefect.schedules import Interval
from prefect.types.entrypoint import EntrypointType

from enficc.flows.plants import auction_flow, plant_flow, reprocess_flow
from enficc.pipeline.request import digest

TIME_ZONE = "America/Bogota"


@dataclass(frozen=True)
class Service:
    directory: str
    lake: str
    scheduler: str | None
    every_s: float
    settle_s: float
    fetch: bool = False
    keep_last: int | None = None

    @property
    def id(self) -> str:
        return digest([self.directory, self.lake])[:8]

    def owns(self, found: DeploymentResponse) -> bool:
        given = found.parameters or {}
        return not found.work_pool_name and (given.get("directory"), given.get("lake")) == (self.directory, self.lake)


def _reprocessing(client: SyncPrefectClient, suffix: str) -> DeploymentResponse | None:
    try:
        return client.read_deployment_by_name(f"{reprocess_flow.name}/reprocess{suffix}")
    except ObjectNotFound:
        return None


def free_suffix(client: SyncPrefectClient, service: Service) -> str:
    """The first service on an API has the plain names. A service keeps the names that it had."""
    own, plain = f"-{service.id}", _reprocessing(client, "")
    if _reprocessing(client, own) is not None or (plain is not None and not service.owns(plain)):
        return own
    if plain is not None and plain.global_concurrency_limit:  # Release 1.0's, whose slot a killed pass may still hold.
        client.update_deployment(plain.id, DeploymentUpdate(concurrency_limit=None))
    return ""


def on_demand(service: Service, suffix: str) -> list[Any]:
    return [
        _deployment(plant_flow, f"plant{suffix}", {"lake": service.lake}),
        _deployment(auction_flow, f"auction{suffix}", _folder(service)),
    ]


def on_schedule(service: Service, suffix: str) -> Any:
    schedule = Interval(timedelta(seconds=service.every_s), timezone=TIME_ZONE)
    parameters = _folder(service) | {"settle_seconds": service.settle_s, "fetch": service.fetch}
    parameters["keep_last"] = service.keep_last
    return _deployment(reprocess_flow, f"reprocess{suffix}", parameters, schedule=schedule)


def _folder(service: Service) -> dict[str, Any]:
    return {"directory": service.directory, "lake": service.lake, "scheduler": service.scheduler}


def _deployment(flow: Any, name: str, parameters: dict[str, Any], **options: Any) -> Any:
    return flow.to_deployment(name, parameters=parameters, entrypoint_type=EntrypointType.MODULE_PATH, **options)
