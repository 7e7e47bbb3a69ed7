"""What every later release must keep. These are snapshots of our own releases: add to them, and never take away."""

import dataclasses
import inspect
import json
import os
import re
import shutil
import typing
import warnings
from pathlib import Path

import polars as pl
import pytest
import typer

import enficc
from enficc import flows, schemas, stages, tasks
from enficc.cli.main import app
from enficc.plant.load import load_plant
from tests.support import MONTH, ROOT, cli, command, current, decade, plant_content, site_year, write_plant

FORMAT_1 = ROOT / "tests" / "format_1"


def commands_of(group, prefix=""):
    for name, found in group.commands.items():
        if hasattr(found, "commands"):
            yield from commands_of(found, f"{prefix}{name} ")
        else:
            types = typing.get_type_hints(inspect.unwrap(found.callback))
            yield prefix + name, [describe(parameter, types[parameter.name]) for parameter in found.params]


def describe(parameter, annotation):
    choices = "|".join(re.findall(r"'([^']+)'", str(annotation).partition("Literal")[2]))
    return " ".join(
        filter(None, [*parameter.opts, choices, "required" if parameter.required else f"default={parameter.default}"])
    )


def interface():
    public = {name: getattr(enficc, name) for name in enficc.__all__}
    for module in (stages, tasks, flows, schemas):
        public |= {
            f"{module.__name__.removeprefix('enficc.')}.{name}": getattr(module, name) for name in module.__all__
        }
    # A task has its stage's arguments, and a flow those of its function.
    functions = {name: getattr(one, "fn", one) for name, one in public.items() if not name.startswith("tasks.")}
    functions = {name: one for name, one in functions.items() if inspect.isfunction(one)}
    return {
        "names": sorted(public),
        "functions": {
            name: [
                f"{p.kind.name.lower()} {p.replace(annotation=p.empty)}"
                for p in inspect.signature(function).parameters.values()
            ]
            for name, function in functions.items()
        },
        "stage_tables": {name: list(model.to_schema().columns) for name, model in schemas.STAGES.items()},
        "result": [field.name for field in dataclasses.fields(enficc.Result)],
        "commands": dict(commands_of(typer.main.get_command(app))),
        "tables": {
            name: list(model.column_types()) for name, model in (schemas.TABLES | schemas.MARKET_INPUTS).items()
        },
    }


def in_any_order(value):
    """New lines go first in the pinned file, so that no older line gains a comma."""
    return {key: in_any_order(item) for key, item in value.items()} if isinstance(value, dict) else sorted(value)


def positional(names):
    """What a program may give by its place, in order."""
    calls = names["functions"] | names["commands"]
    return {name: [one for one in given if not one.startswith(("-", "keyword_only"))] for name, given in calls.items()}


def test_results_and_tables_only_gain_fields_at_their_end():
    pinned, found = json.loads((ROOT / "tests" / "public_interface.json").read_text()), interface()
    pairs = [(pinned["result"], found["result"])]
    for kept, names in pairs + [(pinned["tables"][name], columns) for name, columns in found["tables"].items()]:
        first = kept.index(names[0])
        assert kept[first:] + kept[:first] == names


def test_the_public_interface_is_the_pinned_one():
    pinned, found = json.loads((ROOT / "tests" / "public_interface.json").read_text()), interface()
    assert in_any_order(found) == in_any_order(pinned)
    assert positional(found) == positional(pinned)


def test_a_lake_of_format_1_opens_whole_and_takes_new_runs():
    shutil.copytree(FORMAT_1 / "lake", "lake")
    entries = cli("history", "--lake", "lake", "--json").json
    assert [(entry["plant_id"], entry["status"]) for entry in entries] == [
        ("broken", "error"),
        ("solar", "ok"),
        ("wind", "rejected"),
    ]
    for plant_id in ("solar", "wind"):
        assert cli("verify", plant_id, "--lake", "lake").status == 0
    assert cli("report", "--lake", "lake").status == cli("diff", "solar", "wind", "--lake", "lake").status == 0
    assert cli("run", write_plant("wind", secondary=decade("wind").secondary), "--lake", "lake").status == 0
    assert (current("enficc").height, current("monthly").height, current("hourly").height) == (4, 240, 2 * 87_672)


def test_plant_files_of_format_1_give_what_they_gave():
    for plant_id in ("solar", "wind"):
        stored = json.loads(next(FORMAT_1.glob(f"lake/runs/{plant_id}/*/result.json")).read_text())
        fresh = cli("run", FORMAT_1 / f"{plant_id}.yaml", "--json").json
        assert [fresh[key] for key in ("status", "enficc_kwh_day")] == [
            stored[key] for key in ("status", "enficc_kwh_day")
        ]
    assert load_plant(str(FORMAT_1 / "wind.yaml")).plant.wind.turbines[1].speed_ups == [1.05, 0.95]


@pytest.mark.slow
def test_a_lake_of_release_1_1_opens_whole_and_takes_new_runs():
    """It has what that release added: official/, doubts, a retired plant, and equipment read from its own files."""
    shutil.copytree(ROOT / "tests" / "release_1_1", "kept")
    stored = pl.read_parquet("kept/lake/official/*.parquet")
    assert stored.select("plant_id", "status", "open_doubts").rows() == [("solar", "ok", 2)]
    assert set(current("doubts", "kept/lake")["doubt_status"]) == {"open", "accepted", "slight"}
    assert [cli("verify", name, "--lake", "kept/lake").status for name in ("solar", "wind")] == [0, 0]
    assert cli("report", "--lake", "kept/lake").status == 0
    fresh = [cli("run", f"kept/{name}.yaml", "--lake", "other", "--json").json for name in ("solar", "wind")]
    assert [result["enficc_kwh_day"] for result in fresh] == [stored["enficc_kwh_day"].item(), None]
    assert cli("run", write_plant("wind", secondary=decade("wind").secondary), "--lake", "kept/lake").status == 0
    assert pl.read_parquet("kept/lake/official/*.parquet").height == 2


@pytest.mark.slow
def test_a_lake_of_release_1_2_opens_whole_and_takes_new_runs():
    """It is of format 2: compressed and grown inputs, parsed measurements, a pin, a pruned run and a replaced table."""
    shutil.copytree(ROOT / "tests" / "release_1_2", "kept")

    def in_it(*arguments):
        return cli(*arguments, "--lake", "kept/lake", "--json")

    assert [one["verdict"] for one in in_it("verify", "--all").json] == 4 * ["confirmed"]
    pinned, pruned, latest = in_it("history", "wind").json
    assert pinned["pinned"]
    assert pruned["pruned_at"]
    assert in_it("unpack", latest["run_id"], "--out", "unpacked").status == 0
    assert Path("kept/wind-series.csv").read_bytes() in [path.read_bytes() for path in Path().glob("unpacked/**/*.csv")]
    official, replaced = in_it("history", "solar").json
    assert (official["enficc_kwh_day"], replaced["enficc_kwh_day"]) == (1752, 891)
    assert replaced["what_if"]
    assert in_it("risk", official["run_id"]).json["offer"]["curve"]
    assert cli("report", "--lake", "kept/lake").status == 0
    assert in_it("run", "kept/solar.yaml").json["enficc_kwh_day"] == 1752
    with open("kept/wind-series.csv", "a") as log:
        log.write("2019-01-31 00:00,6.0,70.0,25.0,1005.0\n")
    assert in_it("run", "kept/wind.yaml").json["run_id"] != latest["run_id"]
    assert in_it("prune", "--keep-last", "1", "--yes").status == 0
    assert in_it("verify", "--all").status == 0
    assert in_it("verify", pinned["run_id"]).status == 0


def test_run_returns_results_and_raises_for_bad_input():
    result = enficc.run(write_plant("solar", secondary=decade("solar").secondary), lake=Path("lake"))
    assert (result.status, result.monthly[0].month) == ("ok", "2010-12")
    assert result.to_dict() == cli("run", "plant.yaml", "--json").json
    site_year("solar").head(999).write_csv("short.csv")
    assert enficc.run("plant.yaml", site="short.csv", secondary=[Path("plant-secondary.parquet")]).status == "rejected"
    for call in (lambda: enficc.run("absent.yaml"), lambda: enficc.run("plant.yaml", model="best")):
        with pytest.raises(enficc.InputError):
            call()


def test_simulate_takes_a_mapping_and_a_table_and_gives_a_row_per_input_hour():
    series = site_year("solar").head(100).filter(pl.int_range(pl.len()) % 7 != 0)
    series.write_csv("series.csv")
    from_files = enficc.simulate(MONTH / "solar-fixed.plant.json", series="series.csv")
    assert from_files.equals(enficc.simulate(plant_content("solar"), series=series))
    assert from_files["time"].equals(series["time"])
    with warnings.catch_warnings(record=True) as caught:
        enficc.simulate(plant_content("solar") | {"synthetic": True}, series=series)
    assert "synthetic" in str(caught[0].message)
    for bad in (series.reverse(), series.drop("temp_air_c"), series.with_columns(ghi_w_m2=float("nan"))):
        with pytest.raises(enficc.InputError):
            enficc.simulate(plant_content("solar"), series=bad)


def test_run_auction_from_a_script(prefect_env):
    script = (
        "import enficc\nif __name__ == '__main__':\n    print([result.status for result in enficc.run_auction({!r})])"
    )
    Path("script.py").write_text(script.format(str(ROOT / "data/auction")))
    assert command("script.py", program="python", env=prefect_env).out.strip() == "['ok', 'ok']"


def test_help_imports_no_heavy_library_and_leads_with_the_main_job():
    ran = command("-X", "importtime", "-m", "enficc", "--help", program="python")
    imported = {line.split("|")[-1].strip() for line in ran.err.splitlines()}
    assert "typer" in imported
    assert not imported & {"prefect", "pandera", "pvlib", "polars", "numpy", "numba", "pydantic", "dask"}
    assert ran.out.index("Main job") < ran.out.index("auction") < ran.out.index("Other resolutions")


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="uses XDG_CACHE_HOME")
def test_kernels_are_cached_from_an_install_that_cannot_be_written(tmp_path):
    shutil.copytree(Path(enficc.__file__).parent, "site/enficc", ignore=shutil.ignore_patterns("__pycache__"))
    Path("site/enficc/solar/__pycache__").touch()  # A file in its place stops even root.
    env = {"PYTHONPATH": str(tmp_path / "site"), "XDG_CACHE_HOME": str(tmp_path / "cache"), "NUMBA_DEBUG_CACHE": "1"}
    arguments = ("-m", "enficc", "simulate", MONTH / "solar-bifacial-tracker.plant.json", "--out", "out.csv")
    first, second = (command(*arguments, program="python", env=env) for _ in range(2))
    assert first.status == 0
    assert f"data saved to '{tmp_path}/cache" in first.out
    assert second.status == 0
    assert "data loaded from" in second.out
    assert "data saved" not in second.out
    homeless = env | {"XDG_CACHE_HOME": str(tmp_path / "out.csv" / "cache")}
    assert command(*arguments, program="python", env=homeless).status == 0
