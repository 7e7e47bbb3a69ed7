"""risk, report and export from Python give what their commands give. The weather is synthetic."""

import json
import warnings
from pathlib import Path

import polars as pl
import pytest
import yaml

import enficc
from enficc import stages
from tests.pipeline import plants
from tests.pipeline.plants import chain
from tests.support import cli, decade, write_plant

pytestmark = pytest.mark.slow


def test_risk_is_the_commands_from_a_file_a_dict_frames_a_result_and_an_id():
    plant, frames = plants.solar()
    content, result = yaml.safe_load(plant.read_text()), enficc.run(plant, lake="lake")
    wanted = cli("risk", plant, "--trials", 100, "--seed", 3, "--obligation", 1000, "--json").json
    asked = {"trials": 100, "seed": 3, "obligation": 1000}
    assert wanted["range"]["p90_kwh_day"] < wanted["range"]["p10_kwh_day"]
    for given in (plant, content, result):
        assert enficc.risk(given, **asked) == wanted
    assert enficc.risk("plant", lake="lake", **asked) == wanted
    assert enficc.risk(plant, **frames, **asked)["range"] == wanted["range"]


def test_risk_of_a_result_rests_on_its_replaced_table():
    hourly = chain(stages.ingest(plants.solar()[0]), "resample")
    dimmed = hourly.replace(hourly.table.with_columns(pl.col("ghi_w_m2") * 0.9), reason="Dust")
    result = stages.write(chain(dimmed), "lake")
    assert enficc.risk(result, trials=100)["enficc_kwh_day"] == result.enficc_kwh_day < chain(hourly).enficc_kwh_day


def test_report_writes_the_commands_page_for_a_result_a_dict_and_a_list():
    plant, _ = plants.solar()
    result = enficc.run(plant, lake="lake")
    assert cli("report", "--lake", "lake", "--out", "wanted.html", "--language", "en").status == 0
    wanted = Path("wanted.html").read_bytes()
    (page,) = enficc.report(result)
    assert page == Path("reports", f"plant-{result.run_id}.html")
    assert page.read_bytes() == wanted
    assert enficc.report(yaml.safe_load(plant.read_text()), lake="lake", out="one.html")[0].read_bytes() == wanted
    assert 'lang="es"' in enficc.report(lake="lake", out="es.html", language="es")[0].read_text(encoding="utf-8")
    other = enficc.run(write_plant("solar", plant_id="other", secondary=decade("solar").secondary), lake="lake")
    assert enficc.report([result, other], format="xlsx") == [Path("reports/index.xlsx")]


def test_export_writes_the_commands_papers_and_warns_of_what_xm_will_print():
    plant = write_plant("solar", secondary=decade("solar").secondary)
    assert cli("export", plant, "--out", "wanted").status == 0
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        paths = enficc.export(enficc.run(plant, lake="lake"), out="papers")
    assert sorted(path.name for path in paths) == sorted(path.name for path in Path("wanted").iterdir())
    given, wanted = (json.loads(Path(folder, "xm-request.json").read_bytes()) for folder in ("papers", "wanted"))
    assert given == wanted
    assert [one.filename for one in caught if "XM" in str(one.message)] == [__file__]


def test_export_from_python_keeps_off_the_inputs():
    Path("papers").mkdir()
    decade("solar").secondary.write_parquet("papers/xm-series.parquet")
    before = Path("papers/xm-series.parquet").read_bytes()
    content = yaml.safe_load(write_plant("solar", series={"secondary": "papers/xm-series.parquet"}).read_text())
    with pytest.raises(enficc.InputError) as refused:
        enficc.export(content, out="papers")
    assert refused.value.code == "out_is_input"
    assert Path("papers/xm-series.parquet").read_bytes() == before


@pytest.mark.parametrize("call", [enficc.risk, enficc.export])
def test_a_rejected_plant_has_no_figure_to_work_from(call):
    with pytest.raises(enficc.InputError, match=r"rejected.*r of temp_air"):
        call(plants.rejected()[0])


def test_a_result_that_was_not_written_says_so():
    with pytest.raises(enficc.InputError, match=r"stages\.write"):
        enficc.report(chain(stages.ingest(plants.solar()[0])).result)


@pytest.mark.parametrize(
    "call",
    [
        lambda: enficc.risk(3),
        lambda: enficc.risk("plant.yaml", trials=1),
        lambda: enficc.risk("plant.yaml", seed="a"),
        lambda: enficc.risk("plant.yaml", obligation=-1),
        lambda: enficc.risk("plant.yaml", obligation=float("nan")),
        lambda: enficc.risk("plant.yaml", model="best"),
        lambda: enficc.risk("plant.yaml", oni=3),
        lambda: enficc.report(3),
        lambda: enficc.report([]),
        lambda: enficc.report(pl.DataFrame({"a": [1]})),
        lambda: enficc.report(language="fr"),
        lambda: enficc.report(format="docx"),
        lambda: enficc.report(index_only="yes"),
        lambda: enficc.report(out=None),
        lambda: enficc.export("plant.yaml", out=3),
        lambda: enficc.export("plant.yaml", site=3),
    ],
)
def test_a_wrong_argument_is_an_input_error(call):
    with pytest.raises(enficc.InputError) as refused:
        call()
    assert refused.value.code in ("wrong_argument", "unknown_choice")
    assert refused.value.text("es") != str(refused.value)
