"""What a pass should tell people of a plant: only what its previous result did not already say."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal

from enficc.base.words import Message, msg
from enficc.lake.lake import Lake
from enficc.lake.manifest import RETIRED, Entry
from enficc.lake.soundness import history_if_readable, result_if_readable
from enficc.pipeline.result import Doubt
from enficc.runs.changes import change_of
from enficc.runs.one_plant import Outcome

_OF_A_CHANGE = ("old_enficc_kwh_day", "new_enficc_kwh_day", "change_pct", "article_21", "cause", "open_doubts")
_OF_A_DOUBT = ("code", "source", "sensor", "start", "end", "price_kwh_day")


@dataclass(frozen=True)
class News:
    kind: Literal["enficc-changed", "new-doubt", "rejected", "failed"]
    said: Message
    facts: dict[str, Any]


def news_of(outcome: Outcome, lake: Lake, since: datetime) -> list[News]:
    """Of what the plant's history gained from a pass that began at ``since``. What-ifs in between play no part."""
    result = outcome.result
    history = None if result.plant_id is None else history_if_readable(lake, result.plant_id)
    entries = history.entries if history else []
    own = [
        place
        for place, entry in enumerate(entries)
        if entry.requested_at >= since and (entry.run_id, entry.status) == (result.run_id, result.status)
    ]
    if not own:
        return []
    entry = entries[own[0]]
    earlier = [old for old in reversed(entries[: own[0]]) if _is_comparable(old, entry)]
    previous = earlier[0] if earlier else None
    # A worker that was killed as it finished has taken the old figure of its outcome with it.
    change = change_of(replace(outcome, previous=next((old for old in earlier if old.status == "ok"), None)))
    about = {"plant_id": result.plant_id, "name": result.name, "run_id": result.run_id, "model": result.model}
    about["method"] = result.method
    facts = about | {name: getattr(change, name) for name in _OF_A_CHANGE}
    facts["previous_status"] = previous.status if previous else None

    news = []
    if result.status == "ok":
        if previous is None or previous.enficc_kwh_day != result.enficc_kwh_day:
            news.append(News("enficc-changed", change.message, facts))
    elif previous is None or _reason_of(previous) != _reason_of(entry):
        kind: Literal["rejected", "failed"] = "rejected" if result.status == "rejected" else "failed"
        news.append(News(kind, change.message, facts | {"code": _reason_of(entry)[1]}))
    if doubts := _open(result.doubts):
        known = _doubts_before(earlier, str(result.plant_id), lake)
        for doubt in (doubt for doubt in doubts if not any(_is_same(doubt, old) for old in known)):
            said = msg("news.doubt", plant_id=result.plant_id, doubt=doubt.said)
            news.append(News("new-doubt", said, about | {name: getattr(doubt, name) for name in _OF_A_DOUBT}))
    return news


def _is_comparable(old: Entry, new: Entry) -> bool:
    """An error that came before the model was known has none."""
    if old.own_sources is False or old.status not in ("ok", "rejected", "error", RETIRED):
        return False
    return old.model is None or (old.model, old.method) == (new.model or "xm", new.method or old.method)


def _reason_of(entry: Entry) -> tuple[str, str | None]:
    """Without its figures, which move with every day of new data. All input errors share one code, but not a key."""
    return entry.status, entry.finding.said.code if entry.finding and entry.key else entry.code


def _open(doubts: list[Doubt]) -> list[Doubt]:
    return [doubt for doubt in doubts if doubt.doubt_status == "open"]


def _doubts_before(earlier: list[Entry], plant_id: str, lake: Lake) -> list[Doubt]:
    """Of the last result that was screened. If that run is gone, every doubt is told again."""
    run_id = next((old.run_id for old in earlier if old.run_id), None)
    result = None if run_id is None else result_if_readable(lake, plant_id, run_id)
    return [] if result is None else _open(result.doubts)


def _is_same(new: Doubt, old: Doubt) -> bool:
    """A doubt's period grows with the data, and its price moves."""
    if (new.code, new.source, new.sensor) != (old.code, old.source, old.sensor):
        return False
    latest_start = max(new.start or datetime.min, old.start or datetime.min)
    return latest_start <= min(new.end or datetime.max, old.end or datetime.max)
