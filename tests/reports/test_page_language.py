"""A stored run reads in either language."""

import re
import shutil

import pytest

from tests.cli.spanish import english_in
from tests.reports.support import HOSTILE, words_of
from tests.support import ROOT, cli

LEFTOVER = re.compile(r"\b(?:page|step|check|reason|action|enso_\w+)\.[a-z]\w+|\b(?:None|nan|inf)\b")


@pytest.mark.parametrize("plant_id", ["wind", "sun", "bold", "old", "short"])
def test_spanish_pages_of_runs_made_in_english_hold_no_english(plants, plant_id):
    words = words_of(plants.page(plant_id, "es")).replace(HOSTILE, "")
    assert (english_in(words), LEFTOVER.findall(words)) == ([], [])


def test_the_auctions_spanish_page_holds_no_english(plants):
    assert cli("report", "--lake", plants.lake, "--index-only", "--language", "es").status == 0
    words = words_of("reports/index.html").replace(HOSTILE, "")
    assert (english_in(words), LEFTOVER.findall(words)) == ([], [])


def test_a_finding_of_release_1_0_falls_back_on_its_stored_message():
    shutil.copytree(ROOT / "tests/format_1/lake", "lake")
    (entry,) = cli("history", "wind", "--lake", "lake", "--json").json
    assert cli("report", "wind", "--lake", "lake", "--out", "page.html", "--language", "es").status == 0
    assert "Rechazada: sin ENFICC" in words_of("page.html")
    assert entry["reason"] in words_of("page.html")
