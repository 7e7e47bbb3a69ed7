"""Finding a stored run by the names that users have at hand."""

from pathlib import Path

import pytest

from tests.support import cli, decade, run, write_plant


@pytest.mark.slow
def test_a_name_leads_to_its_id_and_its_history_is_verified():
    plant = write_plant("solar", secondary=decade("solar").secondary, keys={"id": None, "name": "Cesar Ñ"})
    figure = run(plant).json["enficc_kwh_day"]
    assert "did you mean cesar-n?" in cli("verify", "Cesar Ñ", "--lake", "lake").err
    assert cli("verify", "cesar-n", "--lake", "lake").status == 0
    history = Path("lake/history/cesar-n.json")
    history.write_text(history.read_text().replace(f": {figure},", f": {figure + 1},"))
    ran = cli("verify", "cesar-n", "--lake", "lake")
    assert ran.status == 2
    assert "history/cesar-n.json" in ran.out
