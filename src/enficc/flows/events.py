"""A pass's news as Prefect events, on which users hang their automations."""

import json
from datetime import datetime

from prefect import get_run_logger
from prefect.events import emit_event

from enficc.base.errors import InputError
from enficc.base.plain import as_json
from enficc.lake.lake import Lake
from enficc.runs.news import news_of
from enficc.runs.one_plant import Outcome


def emit_news(outcome: Outcome, lake: Lake, since: datetime) -> None:
    """Names and labels hold only the plant's id. Users' text goes in the payload, as JSON strings."""
    try:
        found = news_of(outcome, lake, since)
    except InputError as error:  # The plants matter more than their news.
        get_run_logger().warning("%s", error.text())
        return
    plant_id = str(outcome.result.plant_id)
    resource = {"prefect.resource.id": f"enficc.plant.{plant_id}", "prefect.resource.name": plant_id}
    for news in found:
        words = {"message": news.said.text("en"), "message_es": news.said.text("es"), "lake": lake.location}
        emit_event(f"enficc.plant.{news.kind}", resource, payload=json.loads(as_json(news.facts | words)))
