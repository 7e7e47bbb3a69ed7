"""The demo's files, when it is run again."""

from pathlib import Path

import pytest

from enficc.base.language import speaking
from enficc.demo.plants import write_plants


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_a_rerun_in_another_language_rewrites_nothing_and_names_only_what_the_user_changed():
    folder = Path("plants")
    with speaking("es"):
        assert write_plants(folder) == []
    assert "# Archivo de la planta" in (folder / "wind-farm.yaml").read_text(encoding="utf-8")
    edited, broken, table = (folder / name for name in ("secondary-only.yaml", "poor-correlation.yaml", "turbines.csv"))
    edited.write_bytes(edited.read_bytes().replace(b"cen_mw: 19.9", b"cen_mw: 19"))
    broken.write_text("a: [")
    table.write_text("id\n")
    before = files_in(folder)
    with speaking("en"):
        assert write_plants(folder) == [edited, broken, table]
    assert files_in(folder) == before
