"""A stored run reads in either language."""

import html
import re
import shutil
from pathlib import Path

import pytest

from tests.cli.spanish import english_in
from tests.support import ROOT, cli, decade, run, site_year, write_plant


def words_of(page):
    text = re.sub(r"(?s)<(style|code)>.*?</\1>", "", Path(page).read_text(encoding="utf-8"))
    return html.unescape(re.sub(r"<[^>]*>", " ", text))


@pytest.mark.parametrize("technology", ["wind", "solar"])
def test_spanish_pages_of_runs_made_in_english_hold_no_english(technology):
    site, secondary, keys = site_year(technology), decade(technology).secondary, {"name": "Uno"}
    assert run(write_plant(technology, site=site, secondary=secondary, keys=keys)).status == 0
    assert run(write_plant(technology, plant_id="corta", site=site.head(999), keys=keys)).status == 3
    pages = cli("report", "--lake", "lake", "--language", "es").out.split()
    assert [english_in(words_of(page)) for page in pages] == [[], [], []]
    assert [re.findall(r"\bpage\.\w+", words_of(page)) for page in pages] == [[], [], []]


def test_a_finding_of_release_1_0_falls_back_on_its_stored_message():
    shutil.copytree(ROOT / "tests/format_1/lake", "lake")
    (entry,) = cli("history", "wind", "--lake", "lake", "--json").json
    assert cli("report", "wind", "--lake", "lake", "--out", "page.html", "--language", "es").status == 0
    assert "Rechazada: sin ENFICC" in words_of("page.html")
    assert entry["reason"] in words_of("page.html")
