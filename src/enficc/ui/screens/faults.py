"""Listing a period as a fault, and taking one off the list."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from enficc.base.channels import to_datetime, to_seconds
from enficc.base.errors import InputError
from enficc.base.strict import validated
from enficc.base.words import msg, source_name, tr
from enficc.plant.rewriting import Content
from enficc.plant.sources import Fault
from enficc.ui import edits
from enficc.ui.fields import Field
from enficc.ui.record import Sensor
from enficc.ui.screens import widgets
from enficc.ui.screens.plant import PlantPage
from enficc.ui.screens.timeline import Span, name_of
from enficc.ui.screens.widgets import Cell, box, text

_SENSOR, _START, _END, _REASON = (Field(key, model=None) for key in ("sensor", "start", "end", "reason"))


class Faults:
    def __init__(self, page: PlantPage, sensors: Sequence[Sensor], on_change: Callable[[], None]) -> None:
        self._page, self._on_change = page, on_change
        self._drawn: Span | None = None
        measured = [sensor for sensor in sensors if sensor.basis != "series"]
        self._targets = {name_of(sensor): (sensor.source, sensor.channel.name) for sensor in measured}
        for source in dict.fromkeys(sensor.source for sensor in measured):
            self._targets[tr("ui.fault.every_sensor", source=source)] = source, "all"
        self._form = page.form("fault", self._changed)
        with widgets.card(tr("ui.faults"), "faults"):
            text(tr("ui.faults.declared" if page.plant.series.declared else "ui.faults.what"), "quiet")
            with box("fields"):
                self._form.add(_SENSOR, choices={"": "—"} | {name: name for name in self._targets})
                for field in (_START, _END, _REASON):
                    self._form.add(field)
            with box("line"):
                page.screen.button(tr("ui.fault.add"), self._add, "add-fault")
            self._list()

    def _period(self) -> Fault:
        return validated(Fault, {"start": self._form.text("start"), "end": self._form.text("end")})

    @property
    def span_s(self) -> Span | None:
        """Of the period in the form, once it is one."""
        with suppress(InputError):
            period = self._period()
            return to_seconds(period.start), to_seconds(period.end)
        return None

    def _changed(self) -> None:
        if self.span_s != self._drawn:
            self._drawn = self.span_s
            self._on_change()

    def mark(self, span_s: Span) -> None:
        for name, moment_s in zip(("start", "end"), span_s, strict=True):
            self._form.inputs[name].value = f"{to_datetime(moment_s):%Y-%m-%d %H:%M}"
        shown = [name for name in self._page.view.sensors or [] if name in self._targets]
        if len(shown) == 1 and not self._form.text("sensor"):
            self._form.inputs["sensor"].value = shown[0]

    async def _add(self) -> None:
        values = self._form.values(required=["sensor", "start", "end", "reason"])
        try:
            period = self._period()
        except InputError as error:
            raise self._form.placed(error) from error
        source, sensor = self._targets[values["sensor"]]

        def change(content: Content) -> None:
            edits.add_fault(content, self._page.plant, source, sensor, (period.start, period.end), values["reason"])

        await self._page.edit(change, msg("ui.did.fault", sensor=values["sensor"]), self._form)

    def _list(self) -> None:
        """A table of faults beside the plant file is shown by its name."""
        page, rows = self._page, []
        try:
            content = edits.editable_content(page.found.data, page.name)
        except InputError:
            return
        for source in page.plant.series.sources:
            for place, entry in enumerate(
                edits.listed(edits.source_in(content, page.plant, source.name).get("faults"))
            ):
                fault = {"sensor": entry} if isinstance(entry, str) else {"sensor": "all"} | entry
                remove = partial(self._remove, source.name, place)
                cells: list[Cell] = [fault.get(key) or "" for key in ("sensor", "start", "end", "reason")]
                button = partial(page.screen.button, tr("ui.remove"), remove, "remove-fault", style="flat dense")
                rows.append([source_name(source.name), *cells, button])
        if rows:
            widgets.table(
                [*(tr(f"header.{one}") for one in ("source", "sensor", "from", "to", "reason")), ""], rows, [5]
            )

    async def _remove(self, source: str, place: int) -> None:
        def change(content: Content) -> None:
            edits.remove_from(edits.source_in(content, self._page.plant, source), "faults", place)

        await self._page.edit(change, msg("ui.did.unfault"))
