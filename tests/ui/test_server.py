"""The folder that the workbench opens on."""

import pytest

from enficc.base.errors import InputError
from enficc.ui.server import folder_at


def test_a_new_folder_is_made_and_one_that_is_there_is_kept(tmp_path):
    (folder_at(str(tmp_path / "mis-plantas")) / "plant.yaml").touch()
    assert (folder_at(str(tmp_path / "mis-plantas")) / "plant.yaml").exists()


@pytest.mark.parametrize("name", ["plant.yaml", "plant.yaml/inside", "missing/plants"])
def test_a_file_or_a_missing_parent_is_refused(tmp_path, name):
    (tmp_path / "plant.yaml").touch()
    with pytest.raises(InputError) as refusal:
        folder_at(str(tmp_path / name))
    assert refusal.value.code == "no_plant_folder"
    assert not (tmp_path / "missing").exists()
