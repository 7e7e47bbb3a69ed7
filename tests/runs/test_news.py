"""What a pass tells people, and what it does not tell twice."""

from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import polars as pl
import pytest

from enficc.base.words import msg
from enficc.lake.lake import Lake
from enficc.pipeline.result import Doubt
from enficc.runs import news
from tests.runs.support import one_pass, solar_plant, weather
from tests.support import run, write_plant

pytestmark = pytest.mark.slow


def told():
    since = datetime.now(UTC)
    return [one for outcome in one_pass().outcomes for one in news.news_of(outcome, Lake("lake"), since)]


def kinds():
    return [one.kind for one in told()]


def test_a_figure_is_news_only_when_it_moves():
    solar_plant()
    (first,) = told()
    assert first.kind == "enficc-changed"
    assert first.facts["old_enficc_kwh_day"] is None
    assert kinds() == []
    assert run(solar_plant(), "--model", "physical").status == 0
    assert kinds() == [], "a what-if came between"
    solar_plant(keys={"name": "Another name"})
    assert kinds() == [], "a new run with the same figure"
    solar_plant(0.98)
    (second,) = told()
    assert second.facts["old_enficc_kwh_day"] == first.facts["new_enficc_kwh_day"]
    assert second.facts["change_pct"] < 0


def test_a_rejection_or_an_error_is_news_once_though_data_go_on_arriving():
    for days, due in ((400, ["rejected"]), (440, [])):
        write_plant("solar", folder="in", secondary=weather().head(24 * days))
        assert kinds() == due
    for text, due in (("no table", ["failed"]), ("still no table", [])):
        Path("in/plant-secondary.parquet").write_text(text)
        assert kinds() == due


def test_a_doubt_is_news_once_though_its_price_moves():
    def deliver(factor, **series):
        write_plant("solar", folder="in", secondary=weather().with_columns(pl.col("ghi_w_m2") * factor), series=series)
        return [one.facts["code"] for one in told() if one.kind == "new-doubt"]

    assert deliver(1) == []
    assert "plant_clock_unusual" in deliver(1, utc_offset_h=0)
    assert deliver(0.98, utc_offset_h=0) == []
    Path("in/plant-secondary.parquet").write_text("no table")
    assert kinds() == ["failed"]
    assert deliver(0.98, utc_offset_h=0) == [], "an error screens nothing, so it closes no doubt"


def test_a_doubt_of_another_sensor_or_period_is_another():
    old = Doubt("step", "open", "", msg("step"), "site", "north", datetime(2020, 1, 1), datetime(2020, 2, 1))
    assert news._is_same(replace(old, end=datetime(2020, 2, 2)), old)
    assert not news._is_same(replace(old, sensor="south"), old)
    assert not news._is_same(replace(old, start=datetime(2020, 5, 1), end=datetime(2020, 6, 1)), old)
