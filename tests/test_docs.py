"""The manual's commands and queries run, and its references hold."""

import json
import re
import runpy
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import duckdb
import pytest

from enficc.base.catalogues import entries_of
from enficc.base.strict import Strict
from enficc.plant.schema import Plant
from tests.support import ROOT, cli, command, start

PAGES = sorted(page.relative_to(ROOT).as_posix() for page in (ROOT / "docs").rglob("*.md"))


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    """Blocks marked console need other machines, or make the environment that the tests run in."""
    return re.findall(r"(?ms)^```(sh|sql|python)\n(.*?)^```", text_of(page))


def run_line(line, env):
    program, *arguments = shlex.split(line, comments=True)
    if program != "enficc":
        subprocess.run(line, shell=True, check=True)
    elif arguments[0] == "serve":
        with start(*arguments, env=env) as serving:
            started = serving.stdout.readline()
            serving.send_signal(signal.SIGINT)
            serving.communicate(timeout=120)
        assert started.startswith("Reprocessing")
    else:
        ran = command(*arguments, env=env) if arguments[0] == "reprocess" else cli(*arguments)
        assert ran.status == 0, f"{line}\n{ran.text}"


@pytest.mark.filterwarnings("ignore:The plant file is marked synthetic")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)])
def test_the_pages_commands_and_queries_run_on_the_demos_data(page, demo, prefect_env, in_process, capsys):
    names = {}
    shutil.copytree(demo[0] / "enficc-demo", "enficc-demo")
    shutil.copytree(ROOT / "data", "data", ignore=shutil.ignore_patterns("lake"))
    for language, block in blocks(page):
        if language == "sql":
            assert duckdb.sql(block).fetchall()
        elif language == "python":
            exec(block, names)
            assert capsys.readouterr().out
        else:
            for line in block.replace("\\\n", "").splitlines():
                run_line(line, prefect_env)


def test_the_readme_shows_real_output(demo):
    shown = re.search(r"(?ms)^```text\n(.*?)^```", text_of("README.md"))[1]
    plant = re.search(r"(?m)^enficc run (\S+)", text_of("README.md"))[1]
    printed = " ".join(cli("run", demo[0] / plant).out.split())
    assert [part for part in shown.split("…") if " ".join(part.split()) not in printed] == []


@pytest.mark.parametrize("page", ["README.md", "data/README.md", *PAGES])
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_key_of_the_plant_file_is_documented():
    def keys(model):
        return set(model.model_fields).union(*map(keys, model.__subclasses__()))

    assert set(Plant.model_fields) <= keys(Strict)
    assert (
        keys(Strict) - set(re.findall(r"\w+", " ".join(re.findall(r"`[^`\n]+`", " ".join(map(text_of, PAGES))))))
        == set()
    )


def test_the_table_of_articles_names_real_code_and_every_article():
    text = text_of("docs/articles.md")
    assert [path for path in re.findall(r"`([\w/]+\.py)`", text) if not Path(ROOT, "src/enficc", path).is_file()] == []
    sections = [
        [row.split("|")[1:] for row in section.splitlines() if re.match(r"\| (\d\d?\b|\|)", row)]
        for section in text.split("\n## ")[1:]
    ]
    for section, column, articles in ((0, 0, 25), (0, 1, 21), (1, 0, 6), (2, 0, 16), (3, 0, 4)):
        listed = [int(number) for row in sections[section] for number in re.findall(r"(?<!annex )\b\d+", row[column])]
        assert sorted(listed) == list(range(1, articles + 1))


@pytest.mark.parametrize("page", ["docs/how-to/trace-a-figure.md", "docs/es/rastrear-una-cifra.md"])
def test_the_traced_month_has_the_figures_and_the_functions_that_the_page_names(page, demo, monkeypatch):
    monkeypatch.chdir(demo[0])
    month, losses, weather, fit = (duckdb.sql(block).fetchall() for kind, block in blocks(page) if kind == "sql")
    result = json.loads(next(Path().glob("enficc-demo/lake/runs/wind-farm/*/result.json")).read_text())
    (line,) = result["correlations"]
    assert month == [(744, result["lowest_em_kwh_day"])]
    assert losses[-1][1] == result["lowest_em_kwh_day"]
    assert [origin for origin, *_ in weather] == ["measured"]
    assert fit == [pytest.approx((line["r"], line["slope"], line["offset"]))]
    digits = re.sub(r"[.,]", "", text_of(page))
    for figure in (str(result["enficc_kwh_day"]), f"{line['r']:.4f}", f"{line['slope']:.4f}", f"{line['offset']:.3f}"):
        assert figure.replace(".", "") in digits
    rows = re.findall(r"(?m)\| `([\w/]+\.py)` \| (.*) \|$", text_of(page))
    assert len(rows) == 12
    for path, names in rows:
        assert set(re.findall(r"`(\w+)`", names)) <= set(re.findall(r"def (\w+)", text_of(f"src/enficc/{path}")))


@pytest.mark.slow
def test_the_page_of_findings_is_current_and_has_every_code():
    text = text_of("docs/findings.md")
    assert text == runpy.run_path(str(ROOT / "docs/generate_findings.py"))["page"](), "Run `make schemas`."
    explained = {entry.msgid.partition(".")[0] for entry in entries_of("en") if "Cure:" in entry.comment}
    assert set(re.findall(r"(?m)^\| `(\w+)`", text)) == explained
