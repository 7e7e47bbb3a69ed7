import shutil
import uuid

import pytest

from enficc.demo.plants import write_plants
from enficc.ui.folder import Folder
from tests.fetch.stand_in import serving
from tests.reports.support import chromium_path
from tests.ui.support import Tab, chromium, workbench


@pytest.fixture(scope="package")
def demo_plants(tmp_path_factory):
    """To be copied, and never changed."""
    folder = tmp_path_factory.mktemp("demo-plants")
    write_plants(folder)
    return folder


@pytest.fixture
def folder(demo_plants, tmp_path, monkeypatch):
    """The demo's plants as a worker sees them, in this process."""
    root = shutil.copytree(demo_plants, tmp_path / "plants")
    (root / ".scratch").mkdir()
    monkeypatch.chdir(root)
    made = Folder(root, str(tmp_path / "lake"), root / ".scratch")
    with made.fenced():
        yield made


@pytest.fixture(scope="package")
def services():
    with serving() as stand_in:
        yield stand_in


@pytest.fixture(scope="package")
def served(demo_plants, services, tmp_path_factory):
    """One workbench for most tests. Each makes its own plant in it."""
    home = tmp_path_factory.mktemp("workbench")
    shutil.copytree(demo_plants, home / "plants")
    with workbench(home / "plants", home / "lake", services.env | {"NO_PROXY": "127.0.0.1"}) as running:
        yield running


@pytest.fixture
def copy_of(served):
    """Gives the name of a new copy of one of the demo's plant files, with an id of its own."""

    def copy(name, edit=lambda text: text):
        plant_id = f"p{uuid.uuid4().hex[:8]}"
        path = (served.folder / name).with_stem(plant_id)
        text = (served.folder / name).read_text(encoding="utf-8")
        path.write_text(edit(f"id: {plant_id}  # mine\n{text}"), encoding="utf-8")
        return path.relative_to(served.folder).as_posix()

    return copy


@pytest.fixture(scope="module")
def browser():
    path = chromium_path()
    with chromium(path) as launched:
        yield launched.new_context(viewport={"width": 1280, "height": 900})


@pytest.fixture
def tabs(browser):
    """Opens tabs. None may ask anything of another host, or meet an error."""
    opened = []

    def open_tab(served):
        opened.append(Tab(browser, served))
        return opened[-1]

    yield open_tab
    for one in opened:
        one.page.close()
    assert [trouble for one in opened for trouble in one.trouble] == []


@pytest.fixture
def tab(tabs, served):
    return tabs(served)
