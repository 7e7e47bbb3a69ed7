"""Inputs are stored once, compressed, and can be had back byte for byte."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from enficc.base.errors import LakeDamaged
from enficc.base.files import InputFile
from enficc.lake import inputs
from enficc.lake.lake import Lake
from tests.support import ROOT, cli, decade, run, write_plant


def log(days, seed=0):
    speeds = np.random.default_rng(seed).weibull(2, 144 * days) * 8
    return b"record,speed\n" + b"".join(b"%d,%.2f\n" % row for row in enumerate(speeds))


def kept(lake, data, name="mast.csv"):
    file = InputFile.of(name, name, data)
    lake.keep_input(file, data)
    return file


def copy_of(file):
    return Path("lake/inputs", file.sha256)


def test_a_file_that_grew_costs_its_new_part_whatever_its_name():
    lake = Lake("lake", create=True)
    versions = {days: kept(lake, log(days), f"until-{days}.csv") for days in (100, 101, 102)}
    assert copy_of(versions[100]).stat().st_size < len(log(100)) / 2
    for days in (101, 102):
        assert copy_of(versions[days]).stat().st_size < len(log(days)) - len(log(days - 1))
    assert [lake.fetch_input(file) for file in versions.values()] == [log(days) for days in versions]


def test_a_file_edited_in_the_middle_is_stored_whole():
    lake = Lake("lake", create=True)
    first, edited = kept(lake, log(100)), log(101).replace(b"\n7000,", b"\n7000,1")
    second = kept(lake, edited)
    copy_of(first).unlink()
    assert lake.fetch_input(second) == edited


def test_no_copy_lies_on_more_than_so_many(monkeypatch):
    monkeypatch.setattr(inputs, "_DEEPEST", 4)
    lake = Lake("lake", create=True)
    versions = [kept(lake, log(days)) for days in range(20, 30)]
    assert [lake.inputs.link_of(file.sha256).depth for file in versions] == [0, 1, 2, 3, 1, 2, 3, 1, 2, 3]
    assert [lake.fetch_input(file) for file in versions] == [log(days) for days in range(20, 30)]


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(path.read_bytes()[:-9] + b"123456789")])
def test_damage_under_a_copy_is_noticed_and_the_next_request_stores_it_whole(spoil):
    lake = Lake("lake", create=True)
    first, second = kept(lake, log(100)), kept(lake, log(101))
    spoil(copy_of(first))
    with pytest.raises(LakeDamaged):
        lake.fetch_input(second)
    assert lake.keep_input(second, log(101)).state == "altered"
    assert lake.fetch_input(second) == log(101)
    assert lake.fetch_input(kept(lake, log(102))) == log(102)


@pytest.mark.slow
@given(st.binary(max_size=300), st.integers(1, 100), st.booleans())
def test_any_bytes_come_back_even_a_lakes_own_copy(part, times, is_a_copy):
    lake = Lake("lake", create=True)
    data = part * times
    if is_a_copy:
        data = copy_of(kept(lake, data)).read_bytes()
    assert lake.fetch_input(kept(lake, data)) == data


@pytest.mark.slow
def test_a_lake_of_format_1_is_read_as_it_is_and_a_file_grows_on_its_copy():
    shutil.copytree(ROOT / "tests/release_1_1/lake", "lake")
    Path("lake/inputs", InputFile.of("", "", log(100)).sha256).write_bytes(log(100))
    before = {path: path.read_bytes() for path in Path("lake/inputs").iterdir()}
    assert cli("verify", "--all", "--lake", "lake").status == 0
    assert json.loads(Path("lake/format.json").read_text()) == {"format_version": 1}

    assert run(write_plant("solar", secondary=decade("solar").secondary)).status == 0
    assert json.loads(Path("lake/format.json").read_text()) == {"format_version": 2}
    assert {path: path.read_bytes() for path in before} == before
    lake = Lake("lake")
    kept(lake, log(100))
    grown = kept(lake, log(101))
    assert copy_of(grown).stat().st_size < len(log(1)) + 500
    assert lake.fetch_input(grown) == log(101)
    assert cli("verify", "--all", "--lake", "lake").status == 0
