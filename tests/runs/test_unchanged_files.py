"""An unchanged pass reads no series, and no edit gets past it."""

import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from enficc.base import files
from enficc.base.errors import TransientError
from enficc.lake.lake import Lake
from enficc.runs import auction, inputs, stamps
from tests.runs.support import one_pass
from tests.support import site_year, write_plant

pytestmark = pytest.mark.slow

SERIES = Path("in/series.csv")


@pytest.fixture
def reads(monkeypatch):
    """Of the series, after a first pass. The plant is rejected for its one year, which is quick and a run like any."""
    write_plant("solar", folder="in", series={"secondary": SERIES.name})
    site_year("solar").head(500).write_csv(SERIES, float_precision=1)
    assert one_pass().results[0].run_id
    names, read = [], files.read_bytes

    def counting(location, *limit):
        names.extend([location] if location.endswith(".csv") else [])
        return read(location, *limit)

    monkeypatch.setattr(files, "read_bytes", counting)
    return names


def edit_keeping_size_and_time():
    before = SERIES.stat()
    with SERIES.open("r+b") as stream:
        stream.seek(-2, os.SEEK_END)
        digit = stream.read(1)
        stream.seek(-2, os.SEEK_END)
        stream.write(b"1" if digit == b"0" else b"0")
    os.utime(SERIES, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert (SERIES.stat().st_size, SERIES.stat().st_mtime_ns) == (before.st_size, before.st_mtime_ns)


def test_an_unchanged_pass_reads_no_series_and_rehash_reads_all(reads):
    done = one_pass()
    assert reads == []
    assert done.pending == []
    assert done.outcomes[0].changed is False
    assert one_pass(rehash=True).outcomes[0].changed is False
    assert len(reads) == 1


def test_an_edit_that_keeps_size_and_modification_time_is_noticed(reads):
    edit_keeping_size_and_time()
    assert one_pass().outcomes[0].changed


def test_a_touched_file_is_read_once_and_changes_nothing(reads):
    SERIES.touch()
    assert [one_pass().outcomes[0].changed for _ in range(2)] == [False, False]
    assert len(reads) == 1


def test_a_file_read_within_a_tick_of_its_last_change_is_read_again(reads, monkeypatch):
    SERIES.touch()
    with monkeypatch.context() as patching:
        patching.setattr(stamps, "time", SimpleNamespace(time=lambda: SERIES.stat().st_ctime + 0.001))
        one_pass()
    one_pass()
    assert len(reads) == 2


def test_on_windows_whose_ctime_tells_nothing_every_pass_reads(reads, monkeypatch):
    monkeypatch.setattr(stamps, "sys", SimpleNamespace(platform="win32"))
    for _ in range(2):
        assert not one_pass().outcomes[0].changed
    assert len(reads) == 2


@pytest.mark.parametrize("spoil", ["stamps", "inputs"])
def test_what_the_lake_lost_is_read_again(reads, spoil):
    if spoil == "stamps":
        Path("lake/stamps/plant.json").write_text("{")
    else:
        shutil.rmtree("lake/inputs")
    shutil.rmtree("lake/runs")
    assert (one_pass().results[0].status, len(reads)) == ("rejected", 1)


def test_a_worker_refuses_a_file_that_is_not_the_stamped_one_and_the_planner_reads_it(reads):
    lake = Lake("lake")
    planner = auction.Planner(lake, rehash=True)
    request = planner.plan("in").pending.pop()
    assert reads == [], "the planner leaves reading to the workers"
    edit_keeping_size_and_time()
    with pytest.raises(TransientError, match="changed while"):
        inputs.read_inputs(request, lake)
    planner.read_here(request)
    (again,) = planner.auction.pending
    assert lake.fetch_input(again.job.series_files[SERIES.name]) == SERIES.read_bytes()
