"""A new plant: its files, the form, and what ``init`` chose, to be confirmed."""

from copy import deepcopy
from functools import partial
from typing import Any

from nicegui import ui

from enficc.base.errors import InputError
from enficc.base.words import Message, tr
from enficc.fetch.catalogue import SERVICES
from enficc.plant.schema import Technology
from enficc.ui import drafting, examination, fields, listing, mountings
from enficc.ui.drafting import Draft, Dropped, Proposal
from enficc.ui.fields import Field
from enficc.ui.screens import equipment, widgets
from enficc.ui.screens.dropped_files import DroppedFiles
from enficc.ui.screens.form import Form, keys_at_fault, label_of
from enficc.ui.screens.screen import Screen
from enficc.ui.screens.widgets import box, named, text

_SERVICE = Field("service", model=None)


def services_for(technology: Technology) -> dict[str, str]:
    return {name: service.title for name, service in SERVICES.items() if technology in service.variables}


class NewPlant:
    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._draft = deepcopy(screen.bench.draft)  # Another tab may go on with its own.
        self._technology = self._draft.technology
        with screen.main:
            with box("line"):
                text(tr("ui.new"), "grow", "h1")
                screen.button(tr("ui.new.again"), self._start_again, "start-again", style="flat")
            with widgets.card(tr("ui.new.files")):
                text(tr("ui.new.files.what"), "quiet")
                self._files = DroppedFiles(screen, self._draft.files, self._changed, self._offer_to_adopt)
            self._form_card = widgets.card()
            self._review = box("stack")
        self._draw_form()

    def _start_again(self) -> None:
        self._screen.bench.draft = Draft()
        ui.navigate.reload()

    def _changed(self) -> None:
        self._screen.bench.draft = self._draft
        self._review.clear()
        if self._technology != self._draft.technology:
            self._technology = self._draft.technology
            self._draw_form()
        self._show_what_applies()

    def _choose_technology(self, event: Any) -> None:
        self._draft.typed["kind_of_plant"] = event.value
        self._changed()

    def _draw_form(self) -> None:
        technology, form = self._technology, Form(self._draft.typed, on_change=self._changed)
        self._form = form
        with self._form_card.clear():
            with box("line"):
                text(tr("ui.new.plant"), "grow", "h2")
                kinds = {one: tr(f"ui.choice.{one}") for one in ("solar", "wind")}
                toggle = ui.toggle(kinds, value=technology).props("no-caps unelevated")
                named(toggle, "technology").on_value_change(self._screen.handler(self._choose_technology))
            text(tr("ui.new.plant.what"), "quiet")
            form.grid([fields.NAME, fields.AT, *fields.GENERAL])
            text(tr("ui.design"), tag="h3")
            form.grid([*([fields.DC_AC] if technology == "solar" else []), *fields.DESIGN[technology]])
            if asked := [key for key in self._draft.asked if key not in form.inputs]:
                form.grid(Field(key, model=None) for key in asked)
            with named(widgets.folded(tr("ui.more")), "more"):
                form.grid([*fields.LOSSES, *fields.DETAILS[technology], *fields.OF_FILES[technology]])
            with box("fields"):
                form.add(_SERVICE, choices={"": tr("ui.download.none")} | services_for(technology)).classes("wide")
            with box("line"):
                self._screen.button(tr("ui.new.review"), self._propose, "review")
        self._show_what_applies()

    def _show_what_applies(self) -> None:
        if self._technology == "solar":
            for key in mountings.ANGLES:
                self._form.inputs[key].visible = mountings.needs(self._form.text("mounting"), key)

    async def _propose(self) -> None:
        await self._files.settle()
        values = self._form.values(required=["name"])
        if not (values.pop("service") or self._draft.named("site") or self._draft.named("secondary")):
            raise InputError("form_incomplete.weather")
        given = {key: str(value) for key, value in values.items() if value is not None}
        asked_of = deepcopy(self._draft)
        try:
            proposal = await self._screen.work(drafting.propose, asked_of, given)
        except InputError as error:
            lacking = next((key for key, _ in keys_at_fault(error.said)), None)
            if error.said.key == "init_needs" and lacking not in self._form.inputs:
                self._draft.asked.append(str(lacking))
                self._draw_form()
            raise self._form.placed(error) from error
        if asked_of.typed != self._draft.typed:  # Typed while it was worked out.
            return await self._propose()
        with self._review.clear():
            self._draw_review(proposal)

    def _draw_review(self, proposal: Proposal) -> None:
        ticks: dict[str, ui.checkbox] = {}

        def tick(key: str) -> None:
            ticks[key] = named(ui.checkbox(label_of(key)).props("dense"), f"confirm:{key}")

        def tick_all() -> None:
            for one in ticks.values():
                one.value = True

        with widgets.card(tr("ui.new.confirm"), "proposal") as card:
            equipment.show(proposal.plant)
            widgets.findings(proposal.findings)
            if proposal.chosen:
                text(tr("ui.new.confirm.what"), "quiet")
                rows: list[list[widgets.Cell]] = [
                    [partial(tick, key), equipment.value_of(key, proposal.plant), _why(why)]
                    for key, why in proposal.chosen.items()
                ]
                widgets.table([tr("ui.new.confirmed"), tr("ui.value"), tr("ui.new.why")], rows)
            with box("line"):
                self._screen.button(tr("ui.new.create"), partial(self._create, proposal, ticks), "create")
                if ticks:
                    self._screen.button(tr("ui.confirm_all"), tick_all, "confirm-all", style="outline")
        widgets.bring_into_sight(card)

    async def _create(self, proposal: Proposal, ticks: dict[str, ui.checkbox]) -> None:
        screen, service = self._screen, self._form.text("service")
        await screen.work(drafting.create, proposal, [key for key, tick in ticks.items() if tick.value])
        screen.bench.draft = Draft()
        address = screen.address("plant", file=proposal.name)
        with self._review.clear(), widgets.card(tr("ui.new.created", file=proposal.name), "created"):
            outcome = box("stack")
            ui.link(tr("ui.new.open"), address)
        if service:
            known = screen.bench.folder.read(proposal.name)
            found = await screen.work(examination.download_secondary, proposal.name, known, service)
            if any(finding.severity != "info" for finding in found):
                with outcome:
                    return widgets.findings(found)
        await screen.work(listing.run, proposal.name)
        ui.navigate.to(address)

    def _offer_to_adopt(self, file: Dropped) -> None:
        async def adopt() -> None:
            name = await self._screen.work(drafting.adopt, file.name)
            self._files.remove(file)
            ui.navigate.to(self._screen.address("plant", file=name, tab="sources"))

        if file.kind == "plant" and file.found.problem is None:
            with box("line"):
                self._screen.button(tr("ui.new.adopt"), adopt, "adopt")


def _why(why: Message) -> str:
    """Some of ``init``'s reasons tell how to edit the file."""
    own = {"init_chose.ihf": "ui.why.ihf", "init_chose.mounting": "ui.why.mounting"}
    return tr(own[why.key]) if why.key in own else why.text()
