"""NetCDF in each provider's layout, the choice of a node, and files that are too large or damaged."""

import io
from contextlib import suppress
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest

from enficc.base import limits
from enficc.base.errors import InputError
from enficc.pipeline.read_sources import read_sources
from enficc.plant.sources import Series
from tests.readers.netcdf_files import HOURS, field, merra2, new_era5, old_era5
from tests.readers.support import by_key, first_start, read, zipped
from tests.support import ROOT, cli, reference_plant

NEAR_THE_LAST_NODE = (11.8, -72.05)
RISE = np.arange(HOURS) / 10


def test_the_sample_agrees_with_the_formats_own_library():
    path = ROOT / "tests/readers/files/era5-cds-layout.nc"
    (speed, _, temperature, pressure), _ = read(path.read_bytes())
    with netCDF4.Dataset(path) as file:
        raw = {name: np.asarray(file[name][:, 0, 0], dtype=float) for name in ("u100", "v100", "t2m", "sp")}
    assert (first_start(speed), speed.height_m, speed.modelled[0].format) == ("1999-12-31 19:00", 100, "era5")
    np.testing.assert_allclose(speed.values, np.hypot(raw["u100"], raw["v100"]))
    np.testing.assert_allclose([temperature.values + 273.15, pressure.values * 100], [raw["t2m"], raw["sp"]])


@pytest.mark.parametrize(
    "write", [new_era5, old_era5, lambda: old_era5("NETCDF3_CLASSIC"), lambda: old_era5("NETCDF4")]
)
def test_every_era5_layout_gives_the_nearest_node_and_says_which(write):
    (temperature,), evidence = read(write(), wanted=["temp_air"], near=NEAR_THE_LAST_NODE)
    assert first_start(temperature) == "2020-01-02 00:00"
    assert bool(temperature.modelled)
    np.testing.assert_allclose(temperature.values, 302.5 - 273.15 + RISE, atol=1e-3)
    said = by_key(evidence)["grid_node"].fields
    assert (said["latitude"], said["longitude"], said["count"], round(said["value"])) == (11.75, -72, 6, 8)


def test_merra2_is_stamped_at_mid_hour_and_its_fill_value_is_missing():
    (speed, direction), _ = read(merra2(), near=NEAR_THE_LAST_NODE)
    assert (first_start(speed), speed.height_m, speed.modelled[0].format) == ("2020-01-02 00:00", 50, "merra2")
    np.testing.assert_allclose(speed.values, [7.5, np.nan, *(7.5 + RISE[2:])], atol=1e-6)
    assert direction.values[0] == 270


def test_a_node_at_sea_gives_way_to_the_nearest_with_values():
    temperature = field(300)
    temperature[:, 2, 1] = np.nan
    _, evidence = read(new_era5(t2m=temperature), near=NEAR_THE_LAST_NODE)
    said = by_key(evidence)["grid_node"].fields
    assert (said["latitude"], said["longitude"]) == (11.75, -72.25)


def test_a_zip_of_instants_and_accumulations_is_one_source():
    download = zipped(instant=new_era5(), accum=new_era5(ssrd=0 * field(0) + 36e4), rain=new_era5(tp=field(0)))
    (ghi, temperature), evidence = read(download, wanted=["ghi", "temp_air"])
    assert (first_start(ghi), ghi.values[0], first_start(temperature)) == ("2020-01-01 23:00", 100, "2020-01-02 00:00")
    assert by_key(evidence)["passed_over.unneeded"].fields["file"] == "file-1/rain"


def test_a_run_reads_at_the_plant_or_at_the_sources_own_coordinates():
    plant = reference_plant("wind-small")
    place = plant.location.model_copy(update={"latitude_deg": 12.3, "longitude_deg": -72.3})
    sources = [{"files": "a"}, {"files": "a", "latitude_deg": 11.75, "longitude_deg": -72}]
    plant = plant.model_copy(update={"location": place, "series": Series(secondary=sources)})
    channels, _ = read_sources(plant, {"a": None}, lambda file: new_era5())
    assert [own[0].values[0] for own in channels.values()] == [5, 7.5]


def test_inspect_shows_the_middle_node_and_says_so():
    Path("grid.nc").write_bytes(new_era5())
    shown = cli("inspect", "grid.nc", "--json").json
    assert (shown["latitude_deg"], [finding["key"] for finding in shown["findings"]]) == (12, ["grid_node.middle"])


@pytest.mark.parametrize(
    ("sizes", "key"), [((10**10, 1, 1), "file_over_limit.rows"), ((1, 10**5, 10**5), "file_over_limit.nodes")]
)
def test_a_small_file_that_declares_a_huge_array_is_refused_unread(sizes, key):
    file = netCDF4.Dataset("memory", "w", memory=1)
    for name, size in zip(("time", "latitude", "longitude"), sizes, strict=True):
        file.createDimension(name, size)
        variable = file.createVariable(name, "f4", (name,), chunksizes=(min(size, 10**5),))
        variable.units = "hours since 2020-01-01"
        if size == 1:
            variable[0] = 0
    file.createVariable("t2m", "f4", tuple(file.dimensions), chunksizes=(1, 1, 1))
    with pytest.raises(InputError) as refusal:
        read(bytes(file.close()))
    assert refusal.value.said.key == key


def test_values_stored_in_another_file_are_not_fetched(tmp_path):
    (tmp_path / "private").write_bytes(np.full(HOURS, 1e5).tobytes())
    buffer = io.BytesIO(new_era5())
    with h5py.File(buffer, "r+") as file:
        pressure = file.create_dataset("sp", (HOURS, 3, 2), "f8", external=[(str(tmp_path / "private"), 0, 288)])
        for axis, name in zip(pressure.dims, ("valid_time", "latitude", "longitude"), strict=True):
            axis.attach_scale(file[name])
    assert [channel.variable for channel in read(buffer.getvalue())[0]] == ["wind_speed", "wind_direction", "temp_air"]


@pytest.mark.server
@pytest.mark.parametrize("write", [new_era5, old_era5])
def test_damage_gives_a_clear_error_and_the_next_file_is_read(write, monkeypatch):
    monkeypatch.setattr(limits, "NETCDF_SECONDS", 10)
    whole, random = write(), np.random.default_rng(1)
    with pytest.raises(InputError, match="file-1: this NetCDF file is damaged"):
        read(whole[:300])
    for _ in range(12):
        damaged = np.frombuffer(whole, dtype=np.uint8).copy()
        damaged[random.integers(4, min(len(whole), 12_000), 3)] = random.integers(0, 256, 3)
        with suppress(InputError):
            read(damaged.tobytes())
    assert len(read(whole)[0][0].values) == HOURS


@pytest.mark.server
def test_a_reader_that_does_not_answer_in_time_is_stopped(monkeypatch):
    with pytest.raises(InputError):
        read(b"\x89HDF, and the end of its process")
    # A new process cannot start in no time.
    monkeypatch.setattr(limits, "NETCDF_SECONDS", 0)
    with pytest.raises(InputError, match="damaged"):
        read(new_era5())
