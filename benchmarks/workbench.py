"""The workbench, timed in Chromium from the user's gesture to the new picture or figure. All the data are synthetic."""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl
from playwright.sync_api import expect

from benchmarks.common import hours, report
from enficc.demo import weather
from enficc.demo.plants import write_plants
from enficc.reports.pdf import find_browser
from enficc.scaffold import starter
from tests.ui.support import Tab, chromium, workbench

SPIKE_AT, SPIKE_M_S = datetime(2017, 8, 9, 3, 20), 41.5
ZOOM_S, EDIT_S, ANSWER_S = 0.5, 1.5, 0.5

# Milliseconds from the next release of the mouse to the frame after the one in which that attribute or text changes.
STOPWATCH = """(selector) => {
  const node = () => document.querySelector(selector), seen = () => node()?.dataset.drawn ?? node()?.textContent;
  const before = seen();
  window.lap = new Promise((resolve) => addEventListener("mouseup", (event) => {
    const look = () => requestAnimationFrame(
      seen() && seen() !== before ? () => resolve(performance.now() - event.timeStamp) : look);
    look();
  }, {once: true, capture: true}));
}"""


def timed(tab: Tab, name: str, gesture: Callable[[], object]) -> float:
    tab.page.evaluate(STOPWATCH, f"[data-name='{name}']")
    gesture()
    return tab.page.evaluate("window.lap") / 1000


def write_long_mast(folder: Path) -> None:
    """Thirty years of ten minutes in 20 columns, 16 of them anemometers, which are all drawn at once."""
    hourly, random = weather.trade_winds(1, hours(30)).site, np.random.default_rng(0)
    count = 6 * hourly.height
    time_column = pl.datetime_range(hourly["time"][0], hourly["time"][-1] + timedelta(minutes=50), "10m", eager=True)

    def finer(column: str, noise: float) -> np.ndarray:
        return np.repeat(hourly[column].to_numpy(), 6) + random.normal(0, noise, count)

    speed_m_s = np.abs(finer("wind_speed_m_s", 0.4))
    columns = {
        f"Speed {height_m} m {boom} [m/s]": speed_m_s * (height_m / 100) ** 0.14 * random.normal(1, 0.01, count)
        for height_m in range(110, 30, -10)
        for boom in "NS"
    }
    columns["Speed 60 m S [m/s]"][time_column.index_of(SPIKE_AT)] = SPIKE_M_S
    columns |= {f"Direction {height_m} m [deg]": finer("wind_direction_deg", 3) % 360 for height_m in (108, 78)}
    columns |= {"Temperature 2 m [C]": finer("temp_air_c", 0.1), "Pressure 2 m [hPa]": finer("pressure_hpa", 0.1)}
    frame = pl.DataFrame({"Timestamp (UTC-5)": time_column, **columns})
    frame.write_csv(folder / "long.csv", datetime_format="%Y-%m-%d %H:%M", float_precision=2)
    (folder / "long.yaml").write_text(starter.render("long", "wind", [starter.ListedFile("long.csv")], []))


def long_run(tab: Tab, other: Tab) -> bool:
    """While one tab waits for the long record, another zooms."""
    other.plant("wind-farm.yaml", "data").drawn("timeline")
    started, laps = time.perf_counter(), []
    tab.open("en/plant", file="long.yaml", tab="data")
    while not tab["figure"].count():
        laps.append(timed(other, "timeline", other["wider" if len(laps) % 2 else "closer"].click))
        time.sleep(0.5)
    print(f"        reading and computing the long record: {time.perf_counter() - started:.0f} s")
    figure = f"median {statistics.median(laps):.2f} s, worst {max(laps):.2f} s, of {len(laps)}"
    return report("a zoom in another tab meanwhile", figure, statistics.median(laps) < ANSWER_S)


def zooms(tab: Tab) -> list[bool]:
    """Three times from the thirty years down to the samples around the spike, and back."""
    laps, hidden = [], 0
    assert sum(one["type"] == "line" and bool(one["data"]) for one in tab.drawn("timeline")["series"]) == 16
    for _ in range(3):
        for days in (2500, 600, 90, 10, 1, 0.1, None):
            tab.drawn("profile")
            time.sleep(1)  # A user looks before zooming again.
            reach = timedelta(days=days or 0)
            zoom = (
                tab["whole"].click if days is None else lambda reach=reach: tab.drag(SPIKE_AT - reach, SPIKE_AT + reach)
            )
            laps.append(timed(tab, "timeline", zoom))
            series = tab.drawn("timeline")["series"]
            hidden += not any(point[-1] == SPIKE_M_S for one in series for point in one["data"])
    figure = f"median {statistics.median(laps):.2f} s, worst {max(laps):.2f} s, of {len(laps)}"
    return [
        report("a zoom in 30 years of 20 columns", figure, max(laps) < ZOOM_S),
        report("zooms that hid the lone spike", f"{hidden} of {len(laps)}", not hidden),
    ]


def edits(tab: Tab, name: str, sensor: str, start: str, end: str) -> bool:
    """A fault that moves the figure, listed and undone three times. Each goes through every stage."""
    tab.plant(name, "data")
    laps = []
    for _ in range(3):
        tab.choose("fault:sensor", sensor)
        tab.fill("fault:", start=start, end=end, reason="A trial")
        for button in ("add-fault", "undo"):
            tab.drawn("profile")
            with tab.new_figure():
                laps.append(timed(tab, "figure", tab[button].click))
    figure = f"median {statistics.median(laps):.2f} s, worst {max(laps):.2f} s"
    return report(f"a new figure after an edit of {name}", figure, max(laps) < EDIT_S)


def cured_rejection(tab: Tab) -> bool:
    tab.plant("poor-correlation.yaml", "doubts")
    expect(tab["take-way-out"].first).to_be_visible()
    lap = timed(tab, "figure", tab["take-way-out"].first.click)
    return report("a figure for poor-correlation.yaml, on another source", f"{lap:.2f} s", lap < EDIT_S)


def main() -> bool:
    with tempfile.TemporaryDirectory() as scratch, chromium(find_browser()) as browser:
        folder = Path(scratch, "plants")
        write_plants(folder)
        write_long_mast(folder)
        with workbench(folder, Path(scratch, "lake")) as served:
            tab, other = (Tab(browser.new_context(viewport={"width": 1280, "height": 900}), served) for _ in range(2))
            met = [
                edits(tab, "wind-farm.yaml", "site: Speed 100 m N [m/s]", "2024-10-01", "2024-10-31"),
                edits(tab, "in-doubt/high-anemometer.yaml", "site: Speed 100 m N [m/s]", "2024-06-01", "2024-11-30"),
                edits(tab, "bifacial-solar.yaml", "site: GHI [W/m2]", "2024-03-01", "2024-03-08"),
                edits(tab, "secondary-only.yaml", "secondary: GHI [W/m2]", "2020-11-10", "2020-11-10"),
                cured_rejection(tab),
                long_run(tab, other),
            ]
            return all([*met, *zooms(tab)])


if __name__ == "__main__":
    sys.exit(not main())
