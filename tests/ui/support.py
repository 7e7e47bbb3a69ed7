"""A workbench in a process of its own, and a browser's tab on it. The benchmark drives it through these too."""

import json
import re
import signal
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from subprocess import Popen
from urllib.parse import urlencode

from playwright.sync_api import expect, sync_playwright

from enficc.reports import pdf
from tests.support import start

PATIENCE_MS = 240_000
# As for printing, no name resolves; the workbench's own address needs none.
FLAGS = [*(flag for flag in pdf.OFFLINE_FLAGS if "resolver" not in flag), "--no-proxy-server"]
FLAGS.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
# In one step, since a chart may be replaced at any moment.
OPTION_DRAWN = """(name) => {
  const node = document.querySelector(`[data-name="${name}"][data-drawn]`);
  return node && JSON.stringify(getElement(node).chart.getOption());
}"""

expect.set_options(timeout=PATIENCE_MS)


@dataclass
class Served:
    folder: Path
    lake: Path
    origin: str
    token: str
    process: Popen


@contextmanager
def workbench(folder, lake, env=None):
    """It must end cleanly on Ctrl+C, with nothing on its standard error."""
    with tempfile.TemporaryFile("w+") as errors:
        process = start("ui", folder, "--lake", lake, "--no-browser", env=env, stderr=errors, cwd=folder.parent)
        try:
            printed = re.search(r"(http://127\.0\.0\.1:\d+)/\?token=(\S+)", process.stdout.readline())
            if printed:
                yield Served(folder, lake, *printed.groups(), process)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.communicate(timeout=120)
            finally:
                process.kill()
            errors.seek(0)
            complaints = errors.read()
            assert not complaints, complaints
        assert process.returncode == 0


@contextmanager
def chromium(path):
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=FLAGS, timeout=PATIENCE_MS)


class Tab:
    """``trouble`` lists its scripts' errors, what its policy refused, and what it asked of any other host."""

    def __init__(self, context, served):
        self.page, self.served, self.trouble = context.new_page(), served, []
        self.page.set_default_timeout(PATIENCE_MS)
        own = (f"{served.origin}/", f"{served.origin.replace('http', 'ws')}/", "data:", f"blob:{served.origin}/")
        for event in ("request", "websocket"):
            self.page.on(event, lambda asked: asked.url.startswith(own) or self.trouble.append(asked.url))
        self.page.on("console", lambda said: said.type == "error" and self.trouble.append(said.text))
        self.page.on("pageerror", lambda error: self.trouble.append(error.message))

    def open(self, path="en/", **query):
        self.page.goto(f"{self.served.origin}/{path}?{urlencode(query | {'token': self.served.token})}")
        self.page.wait_for_function("window.did_handshake")
        return self

    def plant(self, file, tab="result", language="en"):
        self.open(f"{language}/plant", file=file, tab=tab)
        expect(self["figure"]).to_be_visible()
        return self

    def __getitem__(self, name):
        return self.inside(self.page, name)

    @staticmethod
    def inside(holder, name):
        return holder.locator(f"[data-name={json.dumps(name, ensure_ascii=False)}]")

    def field(self, name):
        """With its label, its unit and its error."""
        return self.page.locator(".q-field").filter(has=self[name])

    def fill(self, prefix="", **values):
        for name, value in values.items():
            self[prefix + name].fill(value)

    def choose(self, name, option):
        self.field(name).click()
        self.page.get_by_role("option", name=option, exact=True).click()
        expect(self.page.get_by_role("listbox")).to_have_count(0)

    def drop(self, *files):
        """Paths, or (name, bytes)."""
        given = [(one.name, one.read_bytes()) if isinstance(one, Path) else one for one in files]
        payload = [{"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in given]
        self.page.locator("input[type=file]").set_input_files(payload)

    def kwh_day(self, name="figure"):
        return int(re.sub(r"\D", "", self[name].inner_text()))

    @contextmanager
    def new_figure(self):
        before = self["figure"].inner_text()
        yield
        expect(self["figure"]).not_to_have_text(before)
        expect(self["busy"]).to_be_hidden()  # The figure comes ahead of the rest.

    def drawn(self, chart):
        """ECharts' own account of what the chart shows."""
        return json.loads(self.page.wait_for_function(OPTION_DRAWN, arg=chart).json_value())

    def drag(self, start, end):
        """Over the chart through time, between two datetimes."""
        self.drawn("timeline")
        self["timeline"].evaluate("node => node.scrollIntoView({block: 'center'})")
        place = self["timeline"].bounding_box()
        to_pixel = "(node, moment) => getElement(node).chart.convertToPixel({xAxisIndex: 0}, Date.parse(moment))"
        first, last = (place["x"] + self["timeline"].evaluate(to_pixel, f"{one.isoformat()}Z") for one in (start, end))
        self.page.mouse.move(first, place["y"] + place["height"] / 2)
        self.page.mouse.down()
        self.page.mouse.move(last, place["y"] + place["height"] / 2, steps=3)
        self.page.mouse.up()

    def download(self, kind):
        with self.page.expect_download() as coming:
            self[f"download:{kind}"].click()
        return Path(coming.value.path()).read_bytes()
