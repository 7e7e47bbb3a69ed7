"""The workbench's addresses. Each page has one in either language."""

from nicegui import ui

from enficc.base.catalogues import LANGUAGES, Language
from enficc.base.language import current_language, speaking
from enficc.ui.bench import Bench
from enficc.ui.screens.new_plant import NewPlant
from enficc.ui.screens.plant_tabs import open_plant
from enficc.ui.screens.plants import Plants
from enficc.ui.screens.screen import Screen

ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" rx="3" fill="#1f5f99"/>'
    '<path d="M4 13V6M8 13V9M12 13V3" stroke="#fff" stroke-width="2.4"/></svg>'
)


def add_routes(bench: Bench) -> None:
    for language in LANGUAGES:
        _add(bench, language, f"/{language}")
    _add(bench, current_language(), "")


def _add(bench: Bench, language: Language, prefix: str) -> None:
    def page(path: str) -> ui.page:
        return ui.page(prefix + path, language="es" if language == "es" else "en-US")

    @page("/")
    def plants() -> None:
        with speaking(language):
            Plants(Screen(bench, language, ""))

    @page("/new")
    def new_plant() -> None:
        with speaking(language):
            NewPlant(Screen(bench, language, "new"))

    @page("/plant")
    def plant(file: str = "", tab: str = "result") -> None:
        with speaking(language):
            open_plant(Screen(bench, language, "plant", file=file, tab=tab))
