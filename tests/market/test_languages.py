"""The market's commands speak Spanish, while their JSON stays English."""

import shutil

import pytest

from enficc.base.catalogues import templates_of
from enficc.base.words import Message
from enficc.market.catalogue import CALCULATIONS
from enficc.rules import ihf
from enficc.schemas.market import READ, WRITTEN
from tests.support import ROOT, cli


@pytest.fixture(autouse=True)
def examples_in_spanish(in_a_scratch_folder, monkeypatch):
    shutil.copytree(ROOT / "data/creg-057", ".", dirs_exist_ok=True)
    monkeypatch.setenv("ENFICC_LANG", "es")


def test_every_column_that_users_meet_has_its_words():
    written = {name for model in WRITTEN.values() for name in model.column_types()}
    keys = {f"market.header.{name}" for name in written} | {f"market.value.{name}" for name in ihf.TABLE}
    assert keys - templates_of("es").keys() == set()
    assert READ.keys() == {table for calculation in CALCULATIONS.values() for table in calculation.reads}
    columns = [column for model in READ.values() for column in model.to_schema().columns.values()]
    bounded = [one for one in columns if one.checks and one.name != "month"]
    assert [one.name for one in bounded if not isinstance(one.metadata["about"], Message)] == []


def test_a_verdict_reads_in_spanish_and_its_json_in_english():
    shown = " ".join(cli("availability", "verdict", "test-hours.csv").out.split())
    for words in ("PROYECTO DE RESOLUCIÓN", "motivo", "no satisfactoria", "entregó 45 de 60 MWh", "89,6"):
        assert words in shown
    failed = cli("availability", "verdict", "test-hours.csv", "--json").json["tables"]["verdicts"][1]
    assert (failed["verdict"], failed["reason"]) == (
        "failed",
        "it gave 45 of 60 MWh at 2025-03-11 12:00 (art. 4); it may be repeated until 2025-03-14",
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("a,-1,2,3", "línea 2: base_kwh_day es '-1.0' y debe ser como mínimo 0 (ENFICC Base)"),
        ("a,3,2,1", "línea 2: pss95_kwh_day es menor que base_kwh_day"),
    ],
)
def test_a_bad_row_is_refused_in_spanish(row, words, tmp_path):
    (tmp_path / "bad.csv").write_text(f"plant_id,base_kwh_day,pss95_kwh_day,declared_kwh_day\n{row}\n")
    assert words in cli("obligations", "hydro", "bad.csv").err
