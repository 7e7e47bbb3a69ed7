"""A write that is cut short loses nothing, leaves current/ readable, and is finished by a rerun."""

import errno
import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import pytest

from enficc.schemas.lake_tables import RUN_TABLES
from tests.crash import at_each_write_point
from tests.lake.support import assert_same_tables, official, stored_files
from tests.support import ROOT, cli, command, current, decade, write_plant


@dataclass
class Scene:
    """A lake with two plants, a changed file for one of them, and the lake as it should end up."""

    before: Path
    after: Path
    plant: Path
    write_points: int

    def assert_survived(self, lake):
        assert stored_files(lake).items() >= stored_files(self.before).items()
        assert stored_files(lake).keys() <= stored_files(self.after).keys()
        for run in Path(lake, "runs").glob("*/*"):
            assert len(list(run.iterdir())) == len(RUN_TABLES) + 3, "a run is whole or absent"
        for table in RUN_TABLES:
            assert any(current(table, lake).equals(current(table, whole)) for whole in (self.before, self.after)), table
        assert any(official(lake).equals(official(whole)) for whole in (self.before, self.after))
        assert cli("run", self.plant, "--lake", lake).status == 0
        assert_same_tables(lake, self.after)
        assert len(cli("history", "changed", "--lake", lake, "--json").json) == 2


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scene")
    for plant_id in ("bystander", "changed"):
        cli(
            "run",
            write_plant("solar", folder=folder, plant_id=plant_id, declared=decade("solar").site),
            "--lake",
            folder / "before",
        )
    plant = write_plant("solar", folder=folder, plant_id="changed", declared=decade("solar", seed=2).site)
    shutil.copytree(folder / "before", folder / "after")
    points = []
    with pytest.MonkeyPatch.context() as patching:
        for patch in at_each_write_point(points.append):
            patching.setattr(*patch)
        assert cli("run", plant, "--lake", folder / "after").status == 0
    return Scene(folder / "before", folder / "after", plant, len(points))


@pytest.mark.server
def test_killed_at_many_points_of_a_write(scene):
    # Every point around the run's rename, the official row and the history's writes, and a spread of the rest.
    points = sorted(
        {
            *range(1, scene.write_points + 1, 4),
            2,
            *range(len(RUN_TABLES) + 5, len(RUN_TABLES) + 13),
            *range(scene.write_points - 4, scene.write_points + 1),
        }
    )
    assert len(points) >= 20

    def kill_at(point):
        shutil.copytree(scene.before, f"lake-{point}")
        return command(
            "-m",
            "tests.crash",
            point,
            "run",
            scene.plant,
            "--lake",
            f"lake-{point}",
            program="python",
            env={"PYTHONPATH": os.pathsep.join([str(ROOT), *filter(None, [os.environ.get("PYTHONPATH")])])},
        )

    with ThreadPoolExecutor(2) as pool:
        assert [ran.status for ran in pool.map(kill_at, points)] == [-signal.SIGKILL] * len(points)
    for point in points:
        scene.assert_survived(f"lake-{point}")


@pytest.mark.slow
@pytest.mark.parametrize("share", [0, 0.38, 0.45, 0.75, 1])
def test_a_full_disk(scene, share):
    shutil.copytree(scene.before, "lake")

    def fail_from_here_on(point):
        if point >= share * scene.write_points:
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.MonkeyPatch.context() as patching:
        for patch in at_each_write_point(fail_from_here_on):
            patching.setattr(*patch)
        ran = cli("run", scene.plant, "--lake", "lake")
    assert ran.status == 2
    assert "No space left on device" in ran.err
    assert not list(Path("lake/tmp").iterdir())
    scene.assert_survived("lake")
