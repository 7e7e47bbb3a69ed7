"""The pages as a browser shows and prints them. They are opened as files, and nothing else can be reached."""

import re
from dataclasses import replace
from pathlib import Path

import pypdf
import pytest
from playwright.sync_api import sync_playwright

from enficc.lake.lake import Lake
from enficc.reports import pdf
from enficc.reports.auction import auction_of
from enficc.reports.pages import auction_page
from tests.reports.support import FORMULA, HOSTILE, chromium_path
from tests.support import cli

pytestmark = [pytest.mark.server, pytest.mark.xdist_group("browser")]

# What sticks out of the screen or of its own box, and chart text that is small or runs into other text.
UNREADABLE = """() => {
  const faults = [], box = (node) => node.getBoundingClientRect();
  for (const node of document.querySelectorAll("body *:not(svg *), svg text")) {
    if (!box(node).width) continue;
    const spills = !node.closest("svg, .plot, select") && node.clientWidth && node.scrollWidth > node.clientWidth + 1;
    if (spills || box(node).left < 0 || box(node).right > innerWidth)
      faults.push("cut: " + node.textContent.slice(0, 40));
  }
  for (const chart of document.querySelectorAll(".plot")) {
    const texts = [...chart.querySelectorAll("text")].filter((text) => box(text).width), boxes = texts.map(box);
    boxes.forEach((a, place) => {
      const touches = (b) =>
        a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 3 && b.top < a.bottom - 3;
      if (a.height < 10 || boxes.slice(0, place).some(touches)) faults.push("chart: " + texts[place].textContent);
    });
  }
  return faults;
}"""


@pytest.fixture(scope="module")
def browser():
    path = chromium_path()
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=list(pdf.OFFLINE_FLAGS), timeout=120_000)


@pytest.fixture
def opened(browser):
    """Opens HTML as a file. The page's `trouble` lists what it asked for, its errors and what its policy refused."""
    context = browser.new_context()
    context.set_default_timeout(120_000)

    def open_page(html, width=1366):
        path, page = Path("page.html").resolve(), context.new_page()
        path.write_text(html, encoding="utf-8")
        page.trouble = []
        page.on("request", lambda request: request.url == path.as_uri() or page.trouble.append(request.url))
        page.on("console", lambda message: page.trouble.append(message.text))
        page.on("pageerror", lambda error: page.trouble.append(error.message))
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()


def html_of(plants, name, language):
    if name != "index":
        return plants.page(name, language)
    assert cli("report", "--lake", plants.lake, "--index-only", "--language", language).status == 0
    return Path("reports/index.html").read_text(encoding="utf-8")


def names(page):
    return page.eval_on_selector_all("#plants tbody:visible", "all => all.map((one) => one.dataset.id.split(' ')[0])")


def test_the_checks_see_a_page_that_loads_something_and_one_that_is_cut_off(opened):
    chart = '<div class="plot"><svg><text y="20">one</text><text y="20">two</text></svg></div>'
    page = opened(f'<img src="absent.png"><p style="width:500px">wide</p>{chart}', 390)
    assert any("absent.png" in entry for entry in page.trouble)
    assert page.evaluate(UNREADABLE) == ["cut: wide", "chart: two"]


@pytest.mark.parametrize("language", ["es", "en"])
@pytest.mark.parametrize("name", ["wind", "sun", "bold", "old", "short", "index"])
def test_a_page_loads_nothing_keeps_text_as_text_and_fits_a_phone_and_a_desktop(plants, opened, name, language):
    page = opened(html_of(plants, name, language), 390)
    page.evaluate("document.querySelectorAll('details').forEach((one) => { one.open = true; })")
    for width in (390, 800, 1366):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(UNREADABLE) == [], width
    assert page.trouble == []
    assert page.locator("script").count() == (name == "index")
    assert page.locator("img, td b, td i, h3 i, h3 b, li i, p i").count() == 0
    assert (HOSTILE in page.inner_text("body")) == (name not in ("sun", "old"))


def test_the_auction_sorts_and_filters(plants, opened):
    page, figures = opened(html_of(plants, "index", "es")), {n: r["enficc_kwh_day"] for n, r in plants.results.items()}
    by_figure = sorted(filter(figures.get, figures), key=figures.get)
    assert names(page)[:4] == by_figure[::-1]
    page.click("th[data-column=enficc]")
    assert (names(page)[:4], set(names(page)[4:])) == (by_figure, {"short", "broken"}), "blanks stay last"
    page.click("th[data-column=ihf]")
    page.click("th[data-column=ihf]")
    assert (names(page)[0], page.get_attribute("th[data-column=ihf]", "aria-sort")) == ("bold", "ascending")
    page.click("th[data-column=name]")
    assert names(page).index("old") < names(page).index("sun"), "Antigua, then Ñandú"

    page.select_option("[name=technology]", "solar")
    page.select_option("[name=status]", "ok")
    assert set(names(page)) == {"sun", "bold", "old"}
    total = f"{sum(figures[name] for name in ('sun', 'bold')):,.0f}".replace(",", ".")
    assert page.inner_text("#tally") == f"2 de 5 plantas, con una ENFICC de {total} kWh/día."
    page.select_option("[name=marks]", "factor")
    assert names(page) == ["bold"]
    assert FORMULA in page.inner_text("#plants")
    page.select_option("[name=marks]", "")
    page.fill("[name=search]", "NANDU")
    assert names(page) == ["sun"]
    page.fill("[name=search]", HOSTILE)
    assert (names(page), page.trouble) == ([], [])


def test_two_thousand_plants_show_a_hundred_at_a_time_and_sort_as_a_whole_on_a_phone(plants, opened):
    lake = Lake(str(plants.lake))
    auction = auction_of(lake, [plants.run("sun").result()], {})
    (row,) = auction.rows
    rows = [replace(row, result=replace(row.result, plant_id=f"p{n}", cen_mw=n + 1)) for n in range(2000)]
    page = opened(auction_page(replace(auction, rows=rows), "en"), 390)
    page.select_option("[name=sort]", "cen descending")
    assert names(page) == [f"p{n}" for n in range(1999, 1899, -1)]
    page.fill("[name=search]", "p11")
    page.click("#more")
    assert len(names(page)) == 111
    assert names(page)[-1] == "p11"
    assert page.is_visible("#more") is False


def lowest_text(page):
    """How far down the sheet its last line is, above the footer."""
    heights = []

    def visit(text, outer, inner, *_):
        if text.strip():
            heights.append(1 - (inner[5] * outer[3] + outer[5]) / float(page.mediabox.height))

    page.extract_text(visitor_text=visit)
    return max(height for height in heights if height < 0.95)


@pytest.mark.parametrize(
    ("name", "language", "word"),
    [("wind", "es", "Página"), ("bold", "es", "Página"), ("sun", "en", "Page"), ("short", "es", "Página")],
)
def test_a_pdf_has_numbered_full_pages_a_running_header_and_room_to_sign(plants, browser, name, language, word):
    assert cli("report", name, "--lake", plants.lake, "--out", "report.pdf", "--language", language).status == 0
    pages, result = pypdf.PdfReader("report.pdf").pages, plants.results[name]
    texts = [page.extract_text() for page in pages]
    for number, text in enumerate(texts, 1):
        assert f"{word} {number} / {len(pages)}" in text
        assert result["run_id"] in text
        assert result["name"][:30] in text
    assert re.search(r"(?m)^1\. \w", texts[0]) is None, "the first page is alone on its sheet"
    assert re.search(r"(?m)^1\. \w", texts[1]) is not None
    assert "Fuentes" in texts[0] or "Sources" in texts[0]
    assert min(map(lowest_text, pages[:-1])) > 0.62
    assert sum("Matrícula profesional" in text or "Professional licence" in text for text in texts) == 1


def test_the_auction_prints_every_plant_and_its_doubts(plants, browser):
    assert cli("report", "--lake", plants.lake, "--index-only", "--format", "pdf", "--language", "en").status == 0
    text = " ".join(page.extract_text() for page in pypdf.PdfReader("reports/index.pdf").pages)
    assert all(part in text for part in ("Ñandú", "Antigua", FORMULA, "secondary_factor: 1", "Page 1 /"))
