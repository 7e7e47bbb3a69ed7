"""The sources' tab: each source's files and clock, more files, and the download of a secondary series."""

from functools import partial
from pathlib import PurePosixPath

from enficc.base.errors import InputError
from enficc.base.words import msg, source_name, tr
from enficc.plant.rewriting import Content
from enficc.plant.schema import slug
from enficc.plant.sources import Source
from enficc.ui import edits, examination, fields
from enficc.ui.drafting import Dropped
from enficc.ui.fields import Field, as_typed
from enficc.ui.folder import from_plant
from enficc.ui.recognition import WEATHER
from enficc.ui.screens import widgets
from enficc.ui.screens.dropped_files import DroppedFiles
from enficc.ui.screens.new_plant import services_for
from enficc.ui.screens.plant import PlantPage
from enficc.ui.screens.widgets import box, text

_SERVICE, _JOINS = Field("service", model=None), Field("joins", model=None)


def show(page: PlantPage) -> None:
    for source in page.plant.series.sources:
        _source(page, source)
    with widgets.card(tr("ui.sources.add")):
        _Additions(page)
    if not page.plant.series.declared:
        _download(page)


def _source(page: PlantPage, source: Source) -> None:
    basis, form = edits.place_of(page.plant, source.name)[0], page.form(f"source:{source.name}")
    asked = [*fields.CLOCK, *([fields.HEIGHT] if page.plant.technology == "wind" else [])]

    async def save() -> None:
        values = form.values()
        keys = {name: values[name] for name in form.changed()}

        def change(content: Content) -> None:
            edits.set_keys(edits.source_in(content, page.plant, source.name), keys)

        await page.edit(change, msg("ui.did.source", source=source.name), form)

    async def remove_file(place: int) -> None:
        def change(content: Content) -> None:
            edits.remove_from(edits.source_in(content, page.plant, source.name), "files", place)

        await page.edit(change, msg("ui.did.source", source=source.name))

    with widgets.card(name=f"source:{source.name}"):
        with box("line"):
            own_name = "" if source.name == basis else f": {source_name(source.name)}"
            text(tr(f"ui.kind.{basis}") + own_name, "grow", "h2")
            if len(page.plant.series.sources) > 1:
                change = partial(edits.remove_source, plant=page.plant, source=source.name)
                remove = partial(page.edit, change, msg("ui.did.source", source=source.name))
                page.screen.button(tr("ui.sources.remove"), remove, "remove-source", style="flat")
        for place, file in enumerate(source.files):
            own = file.model_dump(exclude_defaults=True, exclude={"path"})
            with box("line"):
                text(file.path)
                if own:
                    text(tr("ui.sources.own_keys", keys=list(own)), "quiet")
                if len(source.files) > 1:
                    page.screen.button(tr("ui.remove"), partial(remove_file, place), "remove-file", style="flat dense")
        with box("fields"):
            for field in asked:
                form.add(field, as_typed(getattr(source, field.key)))
        with box("line"):
            page.screen.button(tr("ui.save"), save, "save-source", style="outline")


class _Additions:
    def __init__(self, page: PlantPage) -> None:
        self._page = page
        self._dropped = page.screen.bench.dropped[page.name]
        self._files = DroppedFiles(page.screen, self._dropped, lambda: None, self._offer)

    def _offer(self, file: Dropped) -> None:
        series = self._page.plant.series
        if file.kind not in (*WEATHER, "faults", "instruments"):
            text(tr("ui.sources.only_weather"), "quiet")
            return
        fitting = series.declared or {"site": series.site, "secondary": series.secondary}.get(file.kind, series.sources)
        choices = {f"source:{one.name}": tr("ui.sources.part_of", source=one.name) for one in fitting}
        if file.kind in WEATHER and not series.declared and not (file.kind == "site" and series.site):
            choices = {"new": tr("ui.sources.new")} | choices
        if not choices:
            return
        form = self._page.form(f"join:{file.name}")
        with box("line"):
            form.add(_JOINS, next(iter(choices)), choices=choices).style("min-width: 280px")
            self._page.screen.button(tr("ui.sources.join"), lambda: self._join(file, form.text("joins")), "join")

    async def _join(self, file: Dropped, target: str) -> None:
        page = self._page
        await self._files.settle()
        if file.found.problem is not None and target == "new":  # A source's own keys may be what it needs.
            raise InputError(file.found.problem)
        path = from_plant(page.name, file.name)

        def change(content: Content) -> None:
            if target == "new":
                name = slug(PurePosixPath(path).name.partition(".")[0])
                edits.add_source(
                    content, page.plant, "site" if file.kind == "site" else "secondary", name, [file.entry(path)]
                )
                return
            section = edits.source_in(content, page.plant, target.removeprefix("source:"))
            if file.kind == "instruments":
                section["instruments"] = path
            else:
                edits.append_to(section, "faults" if file.kind == "faults" else "files", file.entry(path))

        await page.edit(change, msg("ui.did.file", file=file.name))
        self._dropped.remove(file)
        page.open_tab("sources")


def _download(page: PlantPage) -> None:
    form, services = page.form("download"), services_for(page.plant.technology)

    async def download() -> None:
        before = page.found.data
        edits.editable_content(before, page.name)
        found = await page.screen.work(examination.download_secondary, page.name, before, form.text("service"))
        page.note_step(before, page.screen.bench.folder.read(page.name), msg("ui.did.download"))
        await page.load()
        if remarks := [finding for finding in found if finding.severity != "info"]:
            page.screen.tell("\n".join(finding.text() for finding in remarks), remarks[-1].severity)

    with widgets.card(tr("ui.field.service")):
        text(tr("ui.help.service"), "quiet")
        with box("line"):
            chooser = form.add(_SERVICE, next(iter(services)), choices=services, helped=False).style("min-width: 280px")
            chooser.label = tr("ui.download.from")
            page.screen.button(tr("ui.download"), download, "fetch", style="outline icon=cloud_download")
