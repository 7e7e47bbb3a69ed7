"""Reprocessing passes, without Prefect or Dask."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import polars as pl
import pytest

from enficc.base import files
from enficc.base.errors import InputError
from enficc.lake.lake import Lake
from enficc.runs import auction, one_plant
from tests.support import current, decade, site_year, write_plant


def one_pass(settle_s=0):
    lake = Lake("lake", create=True)
    done = auction.Planner(lake, settle_s=settle_s).plan("in")
    done.outcomes += [one_plant.execute(request, lake) for request in done.pending]
    return done


@pytest.mark.parametrize(("factor", "verdict"), [(0.8, "must_redeclare"), (0.98, "stands"), (1.25, "may_redeclare")])
def test_a_pass_reports_old_and_new_and_flags_article_21(factor, verdict):
    write_plant("solar", folder="in", secondary=decade("solar").secondary)
    (first,) = auction.changes_in(one_pass())
    assert auction.changes_in(one_pass()) == []
    write_plant("solar", folder="in", secondary=decade("solar").secondary.with_columns(pl.col("ghi_w_m2") * factor))
    (change,) = auction.changes_in(one_pass())
    assert (change.old_enficc_kwh_day, change.article_21) == (first.new_enficc_kwh_day, verdict)
    assert ("art. 21" in str(change)) == (verdict != "stands")


def test_a_file_still_being_copied_waits_and_a_standing_error_is_not_retried(monkeypatch):
    write_plant("solar", folder="in", secondary=decade("solar").secondary)
    one_pass()
    Path("in/plant-secondary.parquet").write_bytes(Path("in/plant-secondary.parquet").read_bytes()[:5000])
    monkeypatch.setattr(
        files, "modified_at", lambda location: time.time() - (0 if location.endswith("parquet") else 999)
    )
    waiting = one_pass(settle_s=60)
    assert (waiting.outcomes, "next pass" in str(waiting.notes[0]), current("enficc")["status"].item()) == (
        [],
        True,
        "ok",
    )
    assert [change.status for change in auction.changes_in(one_pass())] == ["error"]
    assert one_pass().pending == []


def test_two_passes_never_overlap_on_one_plant(monkeypatch):
    write_plant("solar", folder="in", secondary=decade("solar").secondary)
    computed, compute = [], one_plant.compute
    monkeypatch.setattr(one_plant, "compute", lambda *arguments: computed.append(1) or compute(*arguments))
    with ThreadPoolExecutor(3) as pool:
        passes = list(pool.map(lambda _: one_pass(), range(3)))
    assert (len(computed), sum(len(auction.changes_in(done)) for done in passes)) == (1, 1)


def test_a_standing_error_keeps_its_facts_and_a_bug_is_tried_again(monkeypatch):
    write_plant("solar", folder="in", secondary=site_year("solar"))
    monkeypatch.setattr(one_plant, "compute", lambda *arguments: 1 / 0)
    (change,) = auction.changes_in(one_pass())
    assert change.message.text("es").startswith("plant: error. Un defecto de enficc")

    def refuse(*arguments):
        raise InputError("no_lake", file="here")

    monkeypatch.setattr(one_plant, "compute", refuse)
    assert len(one_pass().pending) == 1
    standing = one_pass()
    (finding,) = standing.results[0].findings
    assert (standing.pending, finding.key, finding.fields) == ([], "no_lake", {"file": "here"})
    assert Lake("lake").history("plant").entries[-1].finding.text("es").startswith("here: aquí no hay")
