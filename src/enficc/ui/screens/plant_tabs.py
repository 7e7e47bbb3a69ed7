"""The tabs of a plant's page, in their order."""

from enficc.ui.screens import doubts, result, sources
from enficc.ui.screens.data import Data
from enficc.ui.screens.plant import PlantPage
from enficc.ui.screens.screen import Screen
from enficc.ui.screens.what_if import WhatIf


def open_plant(screen: Screen) -> None:
    PlantPage(
        screen, {"result": result.show, "doubts": doubts.show, "data": Data, "what_if": WhatIf, "sources": sources.show}
    )
