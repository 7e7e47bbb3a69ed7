"""Dropping files in, and seeing and correcting what each was taken for."""

import asyncio
import uuid
from collections.abc import Callable
from functools import partial
from typing import Any, get_args

from nicegui import ui
from nicegui.events import UploadEventArguments

from enficc.base import files, limits
from enficc.base.channels import Variable
from enficc.base.errors import InputError
from enficc.base.words import shown, tr
from enficc.plant.rewriting import Content
from enficc.readers.options import ColumnMapping
from enficc.reports.formats import figure, label, number
from enficc.scaffold.inspection import Inspection
from enficc.ui import fields
from enficc.ui.drafting import Dropped
from enficc.ui.fields import Field, as_typed
from enficc.ui.folder import upload_name
from enficc.ui.recognition import WEATHER, Kind, Recognised, recognise
from enficc.ui.screens import widgets
from enficc.ui.screens.form import Form
from enficc.ui.screens.screen import Screen
from enficc.ui.screens.widgets import box, named, text

_COLUMN = [
    Field("column", model=None),
    *(Field(key, unit, model=ColumnMapping) for key, unit in (("variable", ""), ("height_m", "m"), ("unit", ""))),
]
_MIB = limits.FILE_BYTES // limits.MEBIBYTE


class DroppedFiles:
    """``dropped`` is changed in place. ``extra`` adds the owner's buttons to a file's card."""

    def __init__(
        self, screen: Screen, dropped: list[Dropped], on_change: Callable[[], None], extra: Callable[[Dropped], None]
    ) -> None:
        self._screen, self._dropped, self._on_change, self._extra = screen, dropped, on_change, extra
        self._cards: list[_Card] = []
        self._upload = named(ui.upload(multiple=True, auto_upload=True, max_file_size=limits.FILE_BYTES), "upload")
        self._upload.on_upload(screen.handler(self._arrived))
        self._upload.on_rejected(screen.handler(self._too_large, waits=False))
        self._upload.on("failed", screen.handler(self._failed, waits=False), args=[])
        # Quasar passes over a file that is still in its list.
        self._upload.on("finish", lambda: self._upload.run_method("reset"), args=[])
        with self._upload.add_slot("header"), box("line drop"):
            text(tr("ui.drop"))
            with ui.button(tr("ui.drop.choose")).props("no-caps outline"):
                ui.element("q-uploader-add-trigger")
        if present := screen.bench.folder.other_files():
            chooser = ui.select(present, label=tr("ui.drop.present"), with_input=True).props(
                "outlined dense options-dense"
            )
            named(chooser, "present").on_value_change(screen.handler(self._chosen))
        self._list = box("stack")
        self._draw()

    def _too_large(self) -> None:
        raise InputError("upload_refused", threshold=_MIB)

    def _failed(self) -> None:
        raise InputError("upload_refused.broken")

    async def _chosen(self, event: Any) -> None:
        if event.value:
            event.sender.value = None
            await self._add(event.value, await self._screen.work(recognise, event.value, None, {}))

    async def _arrived(self, event: UploadEventArguments) -> None:
        folder = self._screen.bench.folder
        if event.file.size() > limits.FILE_BYTES:
            self._too_large()
        arrived = folder.scratch / uuid.uuid4().hex
        with files.store_errors(str(arrived), "write"):
            await event.file.save(arrived)
        name, was_there = await asyncio.to_thread(folder.keep_upload, event.file.name, arrived)
        found = await self._screen.work(recognise, name, None, {})
        if found.problem is not None and found.problem.code == "file_over_limit":
            if not was_there:
                (folder.root / name).unlink()
            raise InputError(found.problem)
        if not was_there and name != (wanted := upload_name(event.file.name)):
            answer = await self._ask_about(wanted, name)
            if answer == "replace":
                folder.move(name, wanted)
                name, found = wanted, await self._screen.work(recognise, wanted, None, {})
            elif answer != "both":
                return (folder.root / name).unlink()
        await self._add(name, found)

    async def _ask_about(self, taken: str, free: str) -> str:
        with ui.dialog().props("persistent") as dialog, box("card stack"):
            text(tr("ui.name_taken", file=taken), tag="h2")
            text(tr("ui.name_taken.what", file=free))
            with box("line"):
                for answer, style in (("both", "unelevated"), ("replace", "outline"), ("neither", "flat")):
                    submit = partial(dialog.submit, answer)
                    self._screen.button(tr(f"ui.name_taken.{answer}"), submit, answer, style=style, waits=False)
        answer = await dialog
        if not dialog.is_deleted:  # With its page, if that was closed meanwhile.
            dialog.delete()
        return answer

    async def _add(self, name: str, found: Recognised) -> None:
        by_name = {one.name: one for one in self._dropped} | {name: Dropped(name, found)}
        # Where files overlap the later wins, so the order must not be that in which they happened to arrive.
        self._dropped[:] = [by_name[one] for one in files.in_natural_order(list(by_name))]
        await self._read_again([(file, file.options) for file in self._dropped])
        self.changed()

    def remove(self, file: Dropped) -> None:
        """From the list. The file stays in the folder."""
        self._dropped.remove(file)
        self.changed()

    def changed(self) -> None:
        self._draw()
        self._on_change()

    def _draw(self) -> None:
        if not self._list.is_deleted:
            with self._list.clear():
                self._cards = [_Card(self._screen, file, self, self._on_change, self._extra) for file in self._dropped]

    async def settle(self) -> None:
        """Read again each file whose corrections have been typed and not yet tried."""
        if await self._read_again([(card.file, card.options()) for card in self._cards]):
            self.changed()

    async def _read_again(self, wanted: list[tuple[Dropped, Content]]) -> bool:
        """Those whose reading keys, or whose mast's description, are not what they were read with."""
        masts = [file.name for file in self._dropped if file.kind == "instruments" and file.found.problem is None]
        any_was = False
        for file, options in wanted:
            mast = masts[0] if masts and file.kind == "site" else None
            if (options, mast) != (file.options, file.mast):
                file.found = await self._screen.work(recognise, file.name, file.kind, options, mast)
                file.options, file.mast, any_was = options, mast, True
                if not (file.typed or options) and file.found.weather:
                    file.columns = file.found.weather.variables
        return any_was


class _Card:
    def __init__(
        self,
        screen: Screen,
        file: Dropped,
        owner: DroppedFiles,
        on_change: Callable[[], None],
        extra: Callable[[Dropped], None],
    ) -> None:
        self.file, self._screen, self._owner = file, screen, owner
        self._form = Form(file.typed, on_change=on_change)
        self._rows = 0
        found = file.found
        with widgets.card(name=f"file:{files.base_name(file.name)}").classes("tight"):
            with box("line"):
                text(file.name, "grow", "h3")
                kinds = {kind: tr(f"ui.kind.{kind}") for kind in get_args(Kind)}
                kind = ui.select(kinds, value=file.kind, label=tr("ui.taken_for")).props("outlined dense options-dense")
                named(kind, "kind").style("min-width: 230px").on_value_change(screen.handler(self._as_kind))
                screen.button(tr("ui.remove"), partial(owner.remove, file), "remove", style="flat")
            if found.problem is not None:
                widgets.said(found.problem.text(), "error")
            if found.summary is not None:
                text(found.summary.text())
            if found.weather is not None:
                _describe(found.weather)
            widgets.findings(found.findings)
            if file.kind in WEATHER:
                with named(widgets.folded(tr("ui.correct"), is_open=bool(file.typed or found.problem)), "correct"):
                    self._corrections()
            extra(file)

    async def _as_kind(self, event: Any) -> None:
        self.file.found = await self._screen.work(recognise, self.file.name, event.value, self.file.options)
        self.file.mast = None
        self._owner.changed()

    def _corrections(self) -> None:
        self._form.grid(fields.READING)
        text(tr("ui.columns"), tag="h3")
        self._columns = box("stack tight")
        while self._rows < len(self.file.columns) or f"column{self._rows}" in self.file.typed:
            self._add_column()
        with box("line"):
            self._screen.button(tr("ui.read_again"), self._owner.settle, "read-again")
            self._screen.button(tr("ui.columns.add"), self._add_column, "add-column", style="flat", waits=False)

    def _add_column(self) -> None:
        known = self.file.columns[self._rows] if self._rows < len(self.file.columns) else None
        values = [known.column, known.variable, as_typed(known.height_m), ""] if known else [""] * 4
        variables = {"": tr("ui.columns.unused")} | {one: tr(f"variable_name.{one}") for one in get_args(Variable)}
        with self._columns, box("fields columns"):
            for field, value in zip(_COLUMN, values, strict=True):
                choices = variables if field.key == "variable" else None
                made = self._form.add(field, value, name=f"{field.key}{self._rows}", choices=choices, helped=False)
                if field.key == "unit" and known:
                    made.props["placeholder"] = known.unit_in_file
        self._rows += 1

    def options(self) -> Content:
        """The reading keys that the form gives. Columns are listed only once one of them is corrected."""
        if self.file.kind not in WEATHER:
            return self.file.options
        values = self._form.values()
        options = {field.key: values[field.key] for field in fields.READING if values[field.key] is not None}
        if "stamp" in options:
            options["time_columns"] = {"stamp": options.pop("stamp")}
        if set(self._form.changed()) - {field.key for field in fields.READING}:
            rows = [{field.key: values[f"{field.key}{row}"] for field in _COLUMN} for row in range(self._rows)]
            options["columns"] = [
                {"name": row.pop("column")} | {key: value for key, value in row.items() if value is not None}
                for row in rows
                if row["column"] and row["variable"]
            ]
        return options


def _describe(found: Inspection) -> None:
    stamps = dict.fromkeys(tr(f"ui.choice.{one.label}") for one in found.variables)
    widgets.facts(
        [
            (tr("ui.file.format"), " + ".join(label(f"file_format.{name}") for name in found.format.split(" + "))),
            (tr("ui.file.period"), tr("ui.period", start=found.start, end=found.end)),
            (tr("ui.file.step"), f"{figure(found.step_minutes)} min"),
            (tr("ui.file.clock"), f"UTC{shown(found.utc_offset_h, '+g') if found.utc_offset_h else ''}"),
            (tr("ui.field.label"), ", ".join(stamps)),
            (tr("ui.file.gaps"), f"{number(found.gaps.missing_hours)} h"),
        ]
    )
    headers = ["column", "variable", "height", "unit_in_file", "count", "mean"]
    rows = [
        [
            one.column,
            tr(f"variable_name.{one.variable}"),
            figure(one.height_m),
            one.unit_in_file,
            number(one.count),
            f"{number(one.mean, 1)} {one.unit}",
        ]
        for one in found.variables
    ]
    widgets.table([tr(f"header.{header}") for header in headers], rows, (2, 4, 5))
