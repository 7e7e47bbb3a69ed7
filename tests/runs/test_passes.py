"""What a reprocessing pass recomputes, and what it says of each change."""

import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest

import enficc
from enficc.base import files
from enficc.base.errors import InputError
from enficc.lake.lake import Lake
from enficc.lake.manifest import Entry
from enficc.pipeline import request
from enficc.pipeline.result import Result
from enficc.runs import one_plant
from enficc.runs.changes import changes_in
from enficc.runs.origins import lake_for_folder
from tests.runs.support import changes, one_pass, solar_plant, weather
from tests.support import current, run, site_year, write_plant

pytestmark = pytest.mark.slow


def test_a_pass_reports_old_and_new_and_flags_article_21():
    solar_plant()
    (last,) = changes()
    assert (last.cause, changes()) == (None, [])
    for factor, verdict in ((0.98, "stands"), (0.8, "must_redeclare"), (1, "may_redeclare")):
        solar_plant(factor)
        (change,) = changes()
        assert (change.old_enficc_kwh_day, change.article_21) == (last.new_enficc_kwh_day, verdict)
        assert change.cause == "data"
        assert ("art. 21" in str(change)) == (verdict != "stands")
        last = change


def test_article_21_is_judged_against_the_declared_figure_and_not_the_last_run():
    declared = run(solar_plant(folder="first")).json["enficc_kwh_day"]
    found = []
    for factor in (0.93, 0.865, 0.87, 0.98):
        solar_plant(factor, keys={"declared_enficc_kwh_day": declared})
        found += changes()
    assert [change.article_21 for change in found] == ["stands", "must_redeclare", "must_redeclare", "stands"]
    assert -10 < found[1].change_pct < 0
    assert found[3].change_pct > 10
    assert f"from the declared {declared:,} kWh/day: a fall of more than 10 %" in str(found[1])
    assert found[1].declared_enficc_kwh_day == declared

    solar_plant(1.03, keys={"declared_enficc_kwh_day": declared, "demand_growth_kwh_day": 0.1 * declared})
    assert changes()[0].article_21 == "may_redeclare"


@pytest.mark.parametrize(
    ("factor", "cause", "words"), [(1, "method", "though no data moved"), (0.9, "method_and_data", "perhaps not by")]
)
def test_a_change_of_method_is_told_from_a_change_of_data(factor, cause, words, monkeypatch):
    compute = one_plant.compute

    def far_more(*arguments):
        done = compute(*arguments)
        return replace(done, result=replace(done.result, enficc_kwh_day=99_000))

    with monkeypatch.context() as patching:
        patching.setattr(request, "METHOD_VERSION", 1)
        patching.setattr(one_plant, "compute", far_more)
        run(solar_plant())
    (path,) = Path("lake").glob("runs/*/*/manifest.json")
    path.write_text(re.sub(r'"method_version": \d+', '"method_version": 1', path.read_text()))
    solar_plant(factor)
    (change,) = changes()
    assert (change.old_enficc_kwh_day, change.cause, change.article_21) == (99_000, cause, "must_redeclare")
    assert "a new version of enficc's method" in str(change)
    assert words in str(change)
    assert "requires a new declaration" not in str(change)


def test_a_plant_whose_series_take_in_the_lake_is_an_error_of_its_own():
    solar_plant()
    write_plant("solar", folder="in", plant_id="wide", series={"secondary": ".."})
    with pytest.raises(InputError, match="would write inside"):
        lake_for_folder("lake", "in")
    assert not Path("lake").exists()
    found = {result.plant_id: result for result in one_pass().results}
    assert (found["plant"].status, found["wide"].findings[0].key) == ("ok", "out_is_input.lake_in_series")


def test_a_what_if_is_never_the_old_figure():
    plant = solar_plant()
    (first,) = changes()
    weather(0.7).write_parquet("dim.parquet")
    assert run(plant, "--secondary", "dim.parquet").status == 0
    (change,) = changes()
    assert (change.old_enficc_kwh_day, change.article_21, change.cause) == (first.new_enficc_kwh_day, "stands", "none")


def test_a_file_still_being_copied_waits_and_a_standing_error_is_not_retried(monkeypatch):
    solar_plant()
    one_pass()
    Path("in/plant-secondary.parquet").write_bytes(Path("in/plant-secondary.parquet").read_bytes()[:5000])
    monkeypatch.setattr(files, "modified_at", lambda location: time.time() - 999)
    waiting = one_pass(settle_s=60)
    assert (waiting.outcomes, current("enficc")["status"].item()) == ([], "ok")
    assert "plant-secondary.parquet may still be arriving" in str(waiting.notes[0])
    assert [change.status for change in changes()] == ["error"]
    again = one_pass()
    assert again.pending == []
    assert again.outcomes[0].changed is False


def test_two_passes_never_overlap_on_one_plant(monkeypatch):
    solar_plant()
    computed, compute = [], one_plant.compute
    monkeypatch.setattr(one_plant, "compute", lambda *arguments: computed.append(1) or compute(*arguments))
    with ThreadPoolExecutor(3) as pool:
        reported = list(pool.map(lambda _: changes(), range(3)))
    assert (len(computed), sum(map(len, reported))) == (1, 1)


def test_a_standing_error_keeps_its_facts_and_a_bug_is_tried_again(monkeypatch):
    write_plant("solar", folder="in", secondary=site_year("solar"))
    monkeypatch.setattr(one_plant, "compute", lambda *arguments: 1 / 0)
    (change,) = changes()
    assert change.message.text("es").startswith("plant: error. Un defecto de enficc")

    def refuse(*arguments):
        raise InputError("no_lake", file="here")

    monkeypatch.setattr(one_plant, "compute", refuse)
    assert len(one_pass().pending) == 1
    standing = one_pass()
    (finding,) = standing.results[0].findings
    assert (standing.pending, finding.key, finding.fields) == ([], "no_lake", {"file": "here"})
    assert Lake("lake").history("plant").entries[-1].finding.text("es").startswith("here: aquí no hay")


def test_a_change_tells_of_open_doubts():
    result = Result("p", "0" * 16, "ok", enficc_kwh_day=900, open_doubts=2, largest_price_kwh_day=-1200.0)
    (change,) = changes_in([one_plant.Outcome(result, "p.yaml")])
    assert str(change) == "p: no figure -> 900 kWh/day. 2 open doubts, the dearest worth -1,200 kWh/day"


def test_planning_imports_no_library_that_only_the_models_need():
    script = "import sys, enficc.runs.auction; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, check=True).stdout
    assert {"scipy", "numba", "pvlib", "distributed"}.isdisjoint(loaded.split())


def test_a_pass_names_the_plants_that_the_lake_shows_and_the_folder_has_lost():
    def notes():
        return [str(note) for note in one_pass().notes]

    plant = solar_plant()
    enficc.run(solar_plant(folder="other", plant_id="elsewhere"), lake="lake")
    assert notes() == []

    plant.write_text("name: [")
    assert notes() == [], "a broken file is an error of its plant"
    solar_plant(keys={"id": "renamed"})
    (note,) = notes()
    assert f"{plant.name} now has the id renamed" in note and "`enficc retire plant`" in note

    Lake("lake").retire("plant")
    assert notes() == []
    plant.unlink()
    (note,) = notes()
    assert f"{plant.name} is gone" in note and "`enficc retire renamed`" in note


def test_a_change_too_small_to_show_has_no_percentage():
    old = Entry(datetime.now(), "p.yaml", "r", "r", "ok", None, "xm", "creg-2023", 100_000, None)
    (change,) = changes_in([one_plant.Outcome(Result("p", "r", "ok", enficc_kwh_day=99_960), "p.yaml", previous=old)])
    assert (str(change), change.change_pct) == ("p: 100,000 kWh/day -> 99,960 kWh/day", -0.04)
