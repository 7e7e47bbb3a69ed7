"""The workbench keeps to its folder and its lake, and overwrites nothing unasked."""

import shutil
from pathlib import Path

import pytest

from enficc import api
from enficc.base import fence
from enficc.base.errors import InputError
from enficc.ui import examination, listing, papers
from enficc.ui.recognition import recognise
from tests.support import ROOT

SATELLITE = "series/synthetic-satellite.csv.gz"


def arrived(folder, data=b"new"):
    (folder.scratch / "upload").write_bytes(data)
    return folder.scratch / "upload"


def standing_of(folder, name):
    return next(one for one in listing.plants_in(folder) if one.file == name)


def rewrite(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def outside(folder):
    """A sound series, in a folder whose name starts as the workbench's does."""
    beside = folder.root.with_name("plants-private")
    beside.mkdir()
    shutil.copy(SATELLITE, beside / "data.csv.gz")
    (folder.root / "link.csv.gz").symlink_to(beside / "data.csv.gz")
    (folder.root / "linked").symlink_to(beside)
    return beside


@pytest.mark.parametrize(
    "path",
    [
        "../plants-private/data.csv.gz",
        "{}/data.csv.gz",
        "../plants-private/",
        "../plants-private/*.gz",
        "..\\\\plants-private",
        "link.csv.gz",
        "linked/",
        "../absent.csv",
    ],
)
def test_a_series_outside_the_folder_is_not_read(folder, outside, path):
    rewrite("secondary-only.yaml", SATELLITE, path.format(outside))
    found = examination.examine(folder, "secondary-only.yaml")
    assert found.result.findings[0].key == "outside_folder"
    assert found.sensors == []


def test_a_store_is_outside_the_folder_unless_it_is_the_lake():
    with fence.confined_to(".", "s3://bucket/lake"):
        fence.require_inside("s3://bucket/lake/format.json")
        for location in ("s3://bucket/lake-2/a.csv", "s3://bucket/lake/../a.csv"):
            with pytest.raises(InputError, match="outside"):
                fence.require_inside(location)


def test_a_table_outside_the_folder_is_not_read(folder, outside):
    shutil.copy("turbines.csv", outside)
    rewrite("wind-farm.yaml", "turbines.csv", "../plants-private/turbines.csv")
    assert standing_of(folder, "wind-farm.yaml").result.findings[0].key == "outside_folder"


def test_a_link_to_a_plant_file_outside_is_neither_read_nor_written(folder, outside):
    known = Path(shutil.move("secondary-only.yaml", outside)).read_bytes()
    Path("secondary-only.yaml").symlink_to(outside / "secondary-only.yaml")
    with pytest.raises(InputError, match="outside"):
        examination.save(folder, "secondary-only.yaml", known, known + b"# more\n", True)
    assert (outside / "secondary-only.yaml").read_bytes() == known


def test_a_download_does_not_go_outside_the_folder(folder, outside):
    rewrite("secondary-only.yaml", SATELLITE, "../plants-private/new/")
    with pytest.raises(InputError, match="outside"):
        examination.download_secondary(folder, "secondary-only.yaml", folder.read("secondary-only.yaml"), "nasa-power")
    assert not (outside / "new").exists()


def test_a_plant_that_is_out_of_reach_keeps_the_figure_that_a_command_gave_it(folder, outside):
    rewrite("secondary-only.yaml", SATELLITE, "link.csv.gz")
    with fence.confined_to():
        result = api.run("secondary-only.yaml", lake=folder.lake)
    with pytest.raises(InputError, match="outside"):
        listing.run(folder, "secondary-only.yaml")
    assert listing.is_in_force(listing.lake_if_any(folder), result.plant_id, result.run_id)


def test_the_libraries_of_equipment_are_within_reach(folder):
    Path("cec.yaml").write_text(
        "{name: a, technology: solar, cen_mw: 2.5, ihf: 0.1,"
        " location: {latitude_deg: 9, longitude_deg: -73, elevation_m: 0},"
        " solar: {dc_losses_pct: 5, groups: [{count: 1, module: {cec: Canadian Solar Inc. CS5P-220M},"
        " inverter: {cec: 'SMA America: SC-2500-EV-US [550V]'}, subarrays: [{modules_per_string: 22, strings: 600}]}]}}"
    )
    assert api.load_plant("cec.yaml").plant.solar.groups[0].module.cells_in_series == 96


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("../../wind-farm.yaml", "wind-farm.yaml"),
        ("C:\\Users\\ana\\Torre Año 1.csv", "Torre Año 1.csv"),
        ("..", "file"),
        (".hidden.csv", "hidden.csv"),
        ("a*<b>\0.csv", "a__b__.csv"),
        ("CON.csv", "CON_.csv"),
        ("ñ" * 300 + ".csv.gz", "ñ" * 60 + ".csv.gz"),
    ],
)
def test_an_upload_goes_among_the_uploads_whatever_its_name(folder, given, kept):
    path, was_there = folder.keep_upload(given, arrived(folder))
    assert path == f"uploads/{kept}"
    assert not was_there
    assert [path.name for path in Path("uploads").iterdir()] == [kept]


def test_an_upload_takes_no_other_files_place(folder):
    folder.keep_upload("a.csv.gz", arrived(folder, b"old"))
    path, was_there = folder.keep_upload("a.csv.gz", arrived(folder))
    assert path == "uploads/a-2.csv.gz"
    assert not was_there
    path, was_there = folder.keep_upload("a.csv.gz", arrived(folder, b"old"))
    assert path == "uploads/a.csv.gz"
    assert was_there
    assert Path("uploads/a.csv.gz").read_bytes() == b"old"


def test_an_upload_does_not_follow_a_link_out(folder, outside):
    Path("uploads").symlink_to(outside)
    with pytest.raises(InputError, match="outside"):
        folder.keep_upload("a.csv", arrived(folder))
    assert not (outside / "a.csv").exists()


def test_an_edit_that_would_break_the_plant_is_not_written(folder):
    known = folder.read("secondary-only.yaml")
    with pytest.raises(InputError, match="cen_mw"):
        examination.save(folder, "secondary-only.yaml", known, known.replace(b"cen_mw: 19.9", b"cen_mw: -1"), True)
    assert folder.read("secondary-only.yaml") == known


def test_a_file_that_changes_while_its_edit_is_computed_is_not_overwritten(folder):
    known = folder.read("secondary-only.yaml")
    Path("secondary-only.yaml").write_bytes(known + b"# theirs\n")
    with pytest.raises(InputError, match="has changed"):
        folder.replace("secondary-only.yaml", known, known + b"# ours\n")
    assert folder.read("secondary-only.yaml").endswith(b"# theirs\n")


def test_a_read_only_file_is_left_alone(folder):
    Path("secondary-only.yaml").chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        folder.replace("secondary-only.yaml", folder.read("secondary-only.yaml"), b"")


@pytest.mark.slow
def test_no_paper_is_made_of_other_data_than_the_page_shows(folder):
    found = examination.examine(folder, "bifacial-solar.yaml")
    shutil.copy(SATELLITE, "series/synthetic-station/2025.csv.gz")
    with pytest.raises(InputError, match="has changed since this figure"):
        papers.paper(folder, "bifacial-solar.yaml", found.data, found.result.run_id, "html")


def test_looking_writes_nothing(folder):
    assert {one.standing for one in listing.plants_in(folder)} == {"not_run"}
    assert examination.examine(folder, "secondary-only.yaml").result.status == "ok"
    assert not Path(folder.lake).exists()


def test_a_figure_is_listed_only_while_it_is_of_the_files_as_they_are(folder):
    ran = listing.run(folder, "secondary-only.yaml")
    assert standing_of(folder, "secondary-only.yaml").result.enficc_kwh_day == ran.result.enficc_kwh_day
    rewrite("secondary-only.yaml", "albedo: 0.2", "albedo: 0.25")
    listed = standing_of(folder, "secondary-only.yaml")
    assert listed.standing == "changed"
    assert listed.result.enficc_kwh_day is None


def test_two_files_with_one_id_are_not_run(folder):
    shutil.copy("secondary-only.yaml", "copy.yaml")
    assert not standing_of(folder, "copy.yaml").can_run
    known = folder.read("copy.yaml")
    assert examination.save(folder, "copy.yaml", known, known, False).lake_findings[0].key == "plant_id_shared"
    assert not Path(folder.lake).exists()


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        ("series/synthetic-mast/2024.csv.gz", "site"),
        (SATELLITE, "secondary"),
        ("turbine-curve.csv", "turbine"),
        ("turbines.csv", "layout"),
        (ROOT / "data/equipment/made-up-layout-9377.csv", "layout"),
        (ROOT / "tests/reference/month/wind-small.plant.json", "plant"),
    ],
)
def test_a_table_is_known_by_what_it_holds(folder, source, kind):
    name = shutil.copy(source, "dropped" + "".join(Path(source).suffixes))
    found = recognise(folder, name, None, {})
    assert found.problem is None
    assert found.kind == kind


def test_weather_that_cannot_be_read_keeps_its_own_message_though_it_has_coordinates(folder):
    rows = "".join(f"2024-03-{day:02},11.9,-72.1,{day}\n" for day in range(1, 29))
    Path("a.csv").write_text(f"date,latitude,longitude,wind speed\n{rows}")
    assert recognise(folder, "a.csv", None, {}).problem.code == "step_too_coarse"


def test_a_list_of_faults_is_known_too(folder):
    Path("a.csv").write_text("sensor,inicio,fin,motivo\nall,2024-03-01 08:00,2024-03-02 17:00,hielo\n")
    assert recognise(folder, "a.csv", None, {}).kind == "faults"
