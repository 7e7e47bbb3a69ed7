"""`enficc serve`, in a process of its own."""

import os
import signal
from pathlib import Path

import psutil
import pytest

from tests.flows.support import free_port, listens, running
from tests.support import TIME, cli, current, decade, site_year, wait_for, write_plant

pytestmark = pytest.mark.server


def test_serve_recomputes_the_plant_that_got_a_new_month_and_no_other(tmp_path):
    for name in ("fed", "other"):
        write_plant("solar", folder="in", plant_id=name, secondary=decade("solar").secondary, series={"site": name})
        Path("in", name).mkdir()
        site_year("solar").write_csv(f"in/{name}/2019.csv")
        cli("run", f"in/{name}.yaml", "--lake", "lake")
    port, env = free_port(), {"PREFECT_HOME": str(tmp_path / "prefect")}
    with running(
        "serve", "in", "--lake", "lake", "--every", 5, "--settle", 1, "--port", port, env=env, log="serve.log"
    ) as serving:
        wait_for(lambda: "Stop with Ctrl-C" in Path("serve.log").read_text(), "the server")
        decade("solar").site.filter(TIME.dt.strftime("%Y-%m") == "2020-01").write_csv("in/fed/2020-01.csv")
        wait_for(lambda: " kWh/day -> " in Path("serve.log").read_text(), "the pass that reports the change")
        listening = [
            link.laddr.ip
            for child in psutil.Process(serving.pid).children()
            for link in child.net_connections()
            if link.status == "LISTEN"
        ]
        assert set(listening) == {"127.0.0.1"}
        serving.send_signal(signal.SIGINT)
        assert serving.wait(120) == 0
    assert not listens(port)
    assert [len(os.listdir(f"lake/runs/{name}")) for name in ("fed", "other")] == [2, 1]
    assert dict(current("hourly").filter(origin="measured")["plant_id"].value_counts().rows()) == {
        "fed": 8760 + 744,
        "other": 8760,
    }
