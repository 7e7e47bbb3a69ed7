"""Trying a design value or a price. Neither the plant file nor the lake knows of it until it is saved."""

from copy import deepcopy
from functools import partial

from enficc.base.errors import InputError
from enficc.base.words import msg, tr
from enficc.plant.rewriting import Content, content_of
from enficc.reports.formats import long_month, share
from enficc.ui import edits, examination, fields, mountings
from enficc.ui.examination import Examination
from enficc.ui.fields import Field, Place, as_typed
from enficc.ui.screens import equipment, offer, widgets
from enficc.ui.screens.form import label_of
from enficc.ui.screens.plant import PlantPage
from enficc.ui.screens.widgets import box, named, text

# What `unconfirmed` calls the choice that a key is part of, where one key settles it.
_SETTLES = {"ihf": "ihf_facts", "latitude_deg": "location", "longitude_deg": "location"}


class WhatIf:
    def __init__(self, page: PlantPage) -> None:
        self._page, plant = page, page.plant
        self._dump = plant.model_dump(mode="json")
        if "connection_limit_mw" not in content_of(page.found.data, page.name):
            self._dump["connection_limit_mw"] = None  # It then follows the CEN.
        self._places: dict[str, list[Place]] = {}
        self._form = page.form("design", self._outdated)
        with widgets.card(tr("ui.design")):
            text(tr("ui.what_if.what"), "quiet")
            self._grid([*fields.DESIGN[plant.technology], *fields.GENERAL[1:]])
            with named(widgets.folded(tr("ui.more")), "more"):
                self._grid([*fields.DETAILS[plant.technology], *fields.LOSSES, *fields.COORDINATES, fields.GENERAL[0]])
            text(tr("offer.heading"), tag="h3")
            self._grid(fields.OFFER)
            with box("line"):
                page.screen.button(tr("ui.what_if.try"), self._try, "try")
                page.screen.button(tr("ui.what_if.discard"), self._discard, "discard", style="flat")
        self._outcome = box("stack")
        self._outdated()
        for name in self._names_of("mounting"):
            self._form.inputs[name].on_value_change(page.screen.handler(partial(self._remount, name), waits=False))
            self._enable_angles(name)
        with widgets.card(tr("ui.equipment")):
            equipment.show(plant)

    def _grid(self, listed: list[Field]) -> None:
        """One field serves every group or type that has the same value."""
        with box("fields"):
            for field in listed:
                values = field.places(self._dump)
                goes_by_mounting = field.key in mountings.ANGLES and len(self._names_of("mounting")) > 1
                if len(set(map(as_typed, values.values()))) == 1 and not goes_by_mounting:
                    self._places[field.key] = list(values)
                    self._form.add(field, as_typed(next(iter(values.values()))))
                    continue
                for place, value in values.items():
                    number = ".".join(str(step + 1) for step in place if isinstance(step, int))
                    self._places[f"{field.key}-{number}"] = [place]
                    self._form.add(field, as_typed(value), name=f"{field.key}-{number}", of=number)

    def _names_of(self, key: str) -> list[str]:
        return [name for name, places in self._places.items() if places[0][-1] == key]

    def _angles_of(self, mounting: str) -> dict[str, str]:
        """The key of each field for an angle of the subarrays that the field ``mounting`` serves."""
        subarrays = {place[:-1] for place in self._places[mounting]}
        return {
            name: key
            for key in mountings.ANGLES
            for name in self._names_of(key)
            if self._places[name][0][:-1] in subarrays
        }

    def _remount(self, mounting: str) -> None:
        """A plane's tilt, left as it was, would become that of a tracker's axis."""
        usual = mountings.angles_for(self._form.text(mounting), self._page.plant.location.latitude_deg)
        for name, key in self._angles_of(mounting).items():
            if mounting in self._form.changed():
                self._form.inputs[name].value = as_typed(usual[key])
            else:
                self._form.reset(name)
        self._enable_angles(mounting)

    def _enable_angles(self, mounting: str) -> None:
        for name, key in self._angles_of(mounting).items():
            self._form.inputs[name].enabled = mountings.takes(self._form.text(mounting), key)

    def _needed_angles(self) -> list[str]:
        return [
            name
            for mounting in self._names_of("mounting")
            for name, key in self._angles_of(mounting).items()
            if mountings.needs(self._form.text(mounting), key)
        ]

    def _outdated(self) -> None:
        with self._outcome.clear():
            if self._page.found.offer is not None and not self._form.changed():
                offer.show(self._page.found.offer)

    def _discard(self) -> None:
        self._form.forget()
        self._page.open_tab("what_if")

    async def _try(self) -> None:
        values = self._form.values(required=self._needed_angles())
        wanted, changed = deepcopy(self._dump), self._form.changed()
        for name in changed:
            for place in self._places[name]:
                fields.put(wanted, place, values[name])
        keys = list(dict.fromkeys(str(self._places[name][0][-1]) for name in changed))
        if not keys:
            return self._page.screen.tell(tr("ui.what_if.same"))

        def change(content: Content) -> None:
            edits.follow(content, self._dump, wanted)
            edits.confirm(content, [_SETTLES.get(key, key) for key in keys])

        typed = dict(self._page.typed)
        try:
            tried = await self._page.screen.work(examination.try_out, self._page.name, self._page.edited(change))
        except InputError as error:
            raise self._form.placed(error) from error
        if self._outcome.is_deleted or typed != self._page.typed:  # It is no longer of what the form shows.
            return None
        said = msg("ui.did.values", keys=[label_of(key) for key in keys])
        with self._outcome.clear():
            with widgets.card(tr("ui.what_if"), "what-if").classes("chosen") as card:
                self._compare(tried)
                with box("line"):
                    self._page.screen.button(
                        tr("ui.what_if.save"), partial(self._page.edit, change, said, self._form), "save"
                    )
                    text(tr("ui.what_if.unsaved"), "quiet")
            if tried.offer is not None:
                offer.show(tried.offer)
        widgets.bring_into_sight(card)

    def _compare(self, tried: Examination) -> None:
        saved, result = self._page.found.result, tried.result
        if result.enficc_kwh_day is None:
            widgets.said(result.findings[0].text(), "error")
            return
        with box("line"):
            named(text(tr("ui.amount", value=result.enficc_kwh_day), "figure"), "tried")
            if saved.enficc_kwh_day:
                change = share(result.enficc_kwh_day / saved.enficc_kwh_day - 1)
                text(tr("ui.what_if.against", change=change, value=saved.enficc_kwh_day))
            text(f"{tr('page.critical_month')}: {long_month(result.critical_month)}", "quiet")
        known = {finding.code for finding in saved.findings if finding.severity == "warning"}
        widgets.findings([one for one in result.findings if one.severity == "warning" and one.code not in known])
