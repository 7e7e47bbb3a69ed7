"""The first page, the offer in the report, and the parts that an energy assessment has."""

import base64
import re
import shutil
from pathlib import Path
from typing import get_args

import polars as pl
import pytest
import yaml
from pydantic import BaseModel

from enficc.base.catalogues import LANGUAGES, templates_of
from enficc.base.words import Message, msg
from enficc.pipeline.pricing import _WITHOUT_REMEDY
from enficc.plant.schema import Plant
from enficc.reports.first_page import in_plain_words
from enficc.runs.study import study
from enficc.uncertainty.alternatives import alternatives
from tests.base.test_catalogues import uses
from tests.reports.support import HOSTILE, OFFER, section, words_of
from tests.support import ROOT, cli, current, decade, run, site_year, write_plant

pytestmark = pytest.mark.slow

PLANTS = ["wind", "sun", "bold", "old", "short"]
IDENTIFIER = re.compile(r"\b[a-z0-9]+_[a-z0-9_]+\b|`|--\w|\b(?:xm|enficc)\b")
PNG = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg=="
)


def first_page(page):
    return "<p>" + page.partition("<body>")[2].partition("<h2")[0]


def without_users_text(words):
    return re.sub(r"\S+\.parquet", "", words.replace(HOSTILE, ""))


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("plant_id", PLANTS)
def test_the_first_page_has_no_key_or_command(plants, plant_id, language):
    page = first_page(plants.page(plant_id, language))
    assert "<code" not in page
    assert IDENTIFIER.findall(without_users_text(words_of(page))) == []


@pytest.mark.parametrize("plant_id", PLANTS)
def test_a_spanish_report_has_one_decimal_mark_and_no_loose_english_name(plants, plant_id):
    words = without_users_text(words_of(plants.page(plant_id, "es")))
    for kind in plants.dossier(plant_id).plant.solar.groups if plant_id != "wind" else []:
        words = words.replace(kind.inverter.name, "").replace(kind.module.name, "")
    prose = re.sub(r"(art\.|artículo) [\d.]+", "", words)
    assert re.findall(r"\b\d+\.(?:\d{1,2}|\d{4,})\b|\b0\.\d+", prose) == []
    assert re.findall(r"\b(?:secondary|physical|site|one_axis|variance_ratio)\b", prose) == []


def test_the_first_page_has_the_offer_that_risk_gives_and_the_sources(plants):
    best = cli("risk", "wind", "--lake", plants.lake, "--json").json["offer"]["recommended"]
    words = words_of(first_page(plants.page("wind")))
    assert best["obligation_kwh_day"] < plants.results["wind"]["enficc_kwh_day"]
    assert f"Recommended offer {best['obligation_kwh_day']:,} kWh/day" in words
    assert f"USD {best['revenue_usd_year']:,.0f}" in words
    assert f"Cost in a bad year USD {best['cost']['bad_year_usd']:,.0f}" in words
    assert "Two anemometers at the same height disagree." in words
    assert "Measured on site: <i>mast" in words
    assert "not the market's settlement" in words
    assert "annex 7" in words_of("<p>" + section(plants.page("wind"), "offer"))


def test_with_no_price_there_is_no_money_and_an_auction_shows_nobodys_price(plants):
    assert "USD" not in words_of(plants.page("sun"))
    assert cli("report", "--lake", plants.lake, "--index-only", "--language", "en").status == 0
    assert str(OFFER["price_usd_mwh"]) not in words_of("reports/index.html")


def test_owner_logo_and_price_come_from_the_lake_alone_and_leave_the_figure():
    Path("plants").mkdir()
    Path("plants/logo.png").write_bytes(PNG)
    keys = {"name": "El Paso", "offer": OFFER, "report": {"owner": "<b>Dueña", "author": "Área", "logo": "logo.png"}}
    secondary = decade("solar").secondary
    plain = run(write_plant("solar", folder="plants", keys={"name": "El Paso"}, secondary=secondary)).json
    result = run(write_plant("solar", folder="plants", keys=keys, secondary=secondary)).json
    assert result["monthly"] == plain["monthly"]
    assert "base64" not in cli("diff", plain["run_id"], result["run_id"], "--lake", "lake").out
    shutil.rmtree("plants")
    assert cli("verify", result["run_id"], "--lake", "lake").status == 0
    assert cli("unpack", result["run_id"], "--lake", "lake", "--out", "unpacked").status == 0
    assert cli("report", "el  PASO", "--lake", "lake", "--out", "page.html", "--language", "en").status == 0
    page = Path("page.html").read_text(encoding="utf-8")
    assert f'src="data:image/png;base64,{base64.b64encode(PNG).decode()}"' in page
    assert "Owner: <b>Dueña Author: Área" in words_of(first_page(page))
    rows = cli("risk", "El Paso", "--lake", "lake", "--json").json["worth_of_measuring"]
    for row in rows:
        assert f"+{row['gain_usd_year']:,.0f}" in words_of("<p>" + section(page, "measuring"))
    assert f"add USD {rows[3]['gain_usd_year']:,.0f}" in words_of(first_page(page))


@pytest.mark.parametrize(
    ("data", "said"), [(b"<svg/>", "PNG or JPEG"), (PNG + bytes(300_000), "limit is 300")], ids=["kind", "size"]
)
def test_a_logo_that_cannot_be_used_is_refused_by_name(data, said):
    Path("logo.png").write_bytes(data)
    ran = cli("check", write_plant("solar", keys={"report": {"logo": "logo.png"}}))
    assert ran.status == 2
    assert "logo.png" in ran.err
    assert said in ran.err


def test_a_name_that_two_plants_share_is_refused_with_their_ids(plants):
    shutil.copytree(plants.lake, "lake")
    run(write_plant("solar", plant_id="twin", keys={"name": "Ñandú"}, site=site_year("solar").head(999)))
    ran = cli("report", "ñandu", "--lake", "lake")
    assert ran.status == 2
    assert "sun or twin" in ran.err


def test_every_key_of_the_plant_file_has_a_name():
    def keys(annotation):
        if not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
            return {key for part in get_args(annotation) for key in keys(part)}
        start = "page.switch" if annotation.__name__.endswith("Switches") else "key"
        fields = annotation.model_fields
        return {f"{start}.{name}" for name in fields}.union(*(keys(field.annotation) for field in fields.values()))

    named = {key for key in templates_of("es") if key.startswith(("key.", "page.switch."))}
    assert keys(Plant) == named - {"key.of_section"}


def test_every_doubt_and_rejection_has_plain_words():
    codes = {key.partition(".")[0] for _, taker, key, _ in uses() if taker in ("doubt", "rejection")}
    # Some take their key from a variable.
    codes |= {"step", "drift", "years_differ", "clock_shift", "months_scaled", "plant_clock_unusual", "shear_overruled"}
    # `check` gives the last, and no run does.
    assert {code for code in codes | _WITHOUT_REMEDY if f"plain.{code}" not in templates_of("es")} == {
        "no_secondary_source"
    }


def test_keys_are_named_in_plain_words_and_an_unknown_code_is_not_shown():
    chosen = msg("unconfirmed_choice", keys=["tilt_deg", "losses", "albedo", "noct_c", "count"], count=5)
    assert in_plain_words(chosen, "page.some_doubt").endswith("tilt, grid losses, albedo and 2 more.")
    assert in_plain_words(Message("of_a_later_release"), "page.some_doubt") == "An input looks unsound."


@pytest.mark.parametrize("plant_id", ["wind", "sun"])
def test_the_mean_year_is_that_of_the_hourly_table(plants, plant_id):
    dossier, hours = plants.dossier(plant_id), current("hourly", plants.lake).filter(plant_id=plant_id)
    *months, year = dossier.mean_year
    march = hours.filter(pl.col("time").dt.month() == 3)
    resource = march["wind_speed_m_s"].mean() if plant_id == "wind" else march["ghi_w_m2"].sum() / 10 / 1000
    assert months[2].resource == pytest.approx(resource)
    assert months[2].energy_mwh == pytest.approx(march["energy_kwh"].sum() / 10 / 1000)
    assert months[2].capacity_factor == pytest.approx(months[2].energy_mwh / (744 * dossier.plant.cen_mw))
    assert year.energy_mwh == pytest.approx(dossier.energy.annual_mwh)
    assert year.performance_ratio == pytest.approx(dossier.energy.performance_ratio)


def test_the_loss_diagram_ends_at_the_annual_energy_and_shows_each_loss(plants):
    dossier = plants.dossier("sun")
    diagram = words_of("<p>" + plants.page("sun").partition("Loss diagram</h3>")[2].partition("<table")[0])
    assert diagram.endswith(f"Energy delivered {dossier.energy.annual_mwh:,.0f} MWh/year")
    assert f"Forced outages (IHF) −{100 * dossier.result.ihf:.2f} %" in diagram


def test_each_source_and_method_gives_what_a_run_with_it_gives():
    near, far = decade("solar").secondary, decade("solar", seed=2).secondary
    near.with_columns(pl.col("ghi_w_m2") * 0.9 + far["ghi_w_m2"] * 0.1).write_parquet("blend.parquet")
    near.write_parquet("near.parquet")
    far.write_parquet("far.parquet")

    def plant(plant_id, names, method):
        sources = [{"name": name, "files": f"{name}.parquet"} for name in names]
        series = {"secondary": sources, "settings": {"extrapolation": method}}
        return write_plant("solar", plant_id=plant_id, site=site_year("solar"), series=series)

    done = study(str(plant("all", ["near", "blend", "far"], "variance_ratio")))
    found = {(one.secondary, one.method): one for one in alternatives(done)}
    assert len(found) == 9
    (in_use,) = [one for one in found.values() if one.in_use]
    assert in_use.enficc_kwh_day == done.result.enficc_kwh_day
    other = found["blend" if in_use.secondary == "near" else "near", "least_squares"]
    alone = plant("alone", [other.secondary], "least_squares")
    result = run(alone).json
    assert other.enficc_kwh_day == result["enficc_kwh_day"] != in_use.enficc_kwh_day
    assert other.r == pytest.approx(result["pearson"]["ghi"], abs=1e-4)
    (tested,) = [one for one in cli("backtest", alone, "--json").json["methods"] if one["in_use"]]
    assert other.error.rms_error_pct == tested["rms_error_pct"]
    assert found["far", "variance_ratio"].r < other.r


def test_the_extrapolation_has_its_line_and_routine_notes_are_in_the_annex(plants):
    page, (used, _) = plants.page("sun"), plants.results["sun"]["correlations"]
    assert f"site = {used['slope']:.3f} × secondary" in words_of("<p>" + section(page, "extrapolation"))
    assert page.index("Notes on the data") > page.index('id="annex"')


def test_a_lake_of_release_1_1_gives_its_reports():
    shutil.copytree(ROOT / "tests/release_1_1/lake", "lake")
    ran = cli("report", "solar", "wind", "--lake", "lake", "--language", "es")
    assert ran.status == 0
    words = words_of(first_page(Path(ran.out.split()[0]).read_text(encoding="utf-8")))
    assert "no es el que fija la resolución" in words
    assert IDENTIFIER.findall(without_users_text(words)) == []


def test_the_how_to_pages_terms_are_a_plant_files():
    for page in ("how-to/from-a-plant-to-an-offer.md", "es/de-la-planta-a-la-oferta.md"):
        keys = yaml.safe_load(
            re.search(r"(?s)```yaml\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"))[1]
        )
        farm = yaml.safe_load(write_plant("solar").read_text())
        assert Plant.model_validate(farm | keys).offer.scarcity_months == [9, 10, 11]
