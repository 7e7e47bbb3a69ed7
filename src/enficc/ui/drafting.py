"""A new plant, from the dropped files and the form to its plant file, by way of ``init``."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from enficc.base.errors import InputError
from enficc.base.evidence import Finding
from enficc.base.words import Message, msg
from enficc.plant.load import id_of_broken_plant, load_plant, plant_from_bytes
from enficc.plant.rewriting import Content, content_of, rewritten
from enficc.plant.save import to_yaml
from enficc.plant.schema import Plant, Technology, slug
from enficc.scaffold.brief import Brief
from enficc.scaffold.designed_plant import designed_text
from enficc.scaffold.inspection import VariableSummary
from enficc.ui import edits, listing
from enficc.ui.folder import Folder
from enficc.ui.recognition import WEATHER, Kind, Recognised

_EQUIPMENT: dict[Technology, tuple[Kind, ...]] = {"solar": ("module", "inverter"), "wind": ("turbine", "layout")}


@dataclass
class Dropped:
    name: str
    found: Recognised
    typed: dict[str, str] = field(default_factory=dict)
    """The corrections, as they stand in its form."""
    options: Content = field(default_factory=dict)
    """The reading keys that ``found`` is of."""
    mast: str | None = None
    """The mast's description that ``found`` was read with."""
    columns: list[VariableSummary] = field(default_factory=list)
    """As they were first read, which is what its form corrects."""

    def __post_init__(self) -> None:
        self.columns = self.found.weather.variables if self.found.weather else []

    @property
    def kind(self) -> Kind:
        return self.found.kind

    def entry(self, path: str) -> str | Content:
        """For a source's ``files``."""
        return {"path": path} | self.options if self.options else path


@dataclass
class Draft:
    files: list[Dropped] = field(default_factory=list)
    typed: dict[str, str] = field(default_factory=dict)
    asked: list[str] = field(default_factory=list)
    """Keys that its equipment files turned out to lack."""

    def named(self, kind: Kind) -> list[str]:
        return [file.name for file in self.files if file.kind == kind]

    @property
    def technology(self) -> Technology:
        """As chosen, or else as the files suggest."""
        if chosen := self.typed.get("kind_of_plant"):
            return "wind" if chosen == "wind" else "solar"
        for technology, kinds in _EQUIPMENT.items():
            if any(map(self.named, kinds)):
                return technology
        variables = {one.variable for file in self.files if file.found.weather for one in file.found.weather.variables}
        return "wind" if "wind_speed" in variables and "ghi" not in variables else "solar"


@dataclass(frozen=True)
class Proposal:
    name: str
    """Of its file."""
    data: bytes
    plant: Plant
    chosen: dict[str, Message]
    """Why each value that nobody gave is as it is."""
    findings: list[Finding]


def propose(folder: Folder, draft: Draft, given: dict[str, str]) -> Proposal:
    """``given`` is the form, by the keys of ``init``. Nothing is written."""
    given, technology = dict(given), draft.technology
    plant_name = given.pop("name")
    name = _free_name(folder, slug(plant_name))
    if unread := [file.found.problem for file in draft.files if file.found.problem]:
        raise InputError(unread[0])
    for kind in _EQUIPMENT[technology]:
        named = [*draft.named(kind), *filter(None, [given.get(kind)])]
        if len(named) != 1:
            raise InputError(
                "form_incomplete.several" if named else "form_incomplete.file", kind=msg(f"ui.kind.{kind}")
            )
        given[kind] = named[0]
    usable = (*WEATHER, *_EQUIPMENT[technology], *(("faults", "instruments") if draft.named("site") else ()))
    if unused := [file.name for file in draft.files if file.kind not in usable]:
        raise InputError("form_incomplete.unused", files=unused)
    site = [*draft.named("site"), *draft.named("instruments"), *draft.named("faults")]
    brief = Brief(given, Path(name))
    text, findings = designed_text(plant_name, technology, site, draft.named("secondary"), brief)
    data = _with_corrections(text, name, draft)
    # Each file's card has said what there is to say of it, as it is now read.
    told = {one.code for file in draft.files for one in file.found.findings} | {"unconfirmed_choice", "needs_a_setting"}
    findings = [one for one in findings if one.severity == "warning" and one.code not in told]
    return Proposal(name, data, plant_from_bytes(data, name).plant, brief.chosen, findings)


def _free_name(folder: Folder, plant_id: str) -> str:
    lake = listing.lake_if_any(folder)
    taken = {*map(id_of_broken_plant, folder.plant_files()), *(lake.known_ids() if lake else [])}
    if plant_id in taken or (folder.root / f"{plant_id}.yaml").exists():
        raise InputError("form_incomplete.name_taken", plant_id=plant_id)
    return f"{plant_id}.yaml"


def _with_corrections(text: str, name: str, draft: Draft) -> bytes:
    corrected = {file.name: file for file in draft.files if file.options and file.kind in WEATHER}
    for path in corrected:  # What init wrote above it is of the file as it read without them.
        text = re.sub(rf'(?m)(^ {{6}}#.*\n)+(?= *- "{re.escape(path)}"$)', "", text)
    content = content_of(text.encode(), name)
    for source in (*edits.sources_in(content, "site"), *edits.sources_in(content, "secondary")):
        source["files"] = [corrected[path].entry(path) if path in corrected else path for path in source["files"]]
    return rewritten(text.encode(), name, content)


def create(folder: Folder, proposal: Proposal, confirmed: list[str]) -> None:
    _free_name(folder, proposal.plant.id)
    content = content_of(proposal.data, proposal.name)
    edits.confirm(content, confirmed)
    folder.create(proposal.name, rewritten(proposal.data, proposal.name, content))


def adopt(folder: Folder, dropped: str) -> str:
    """A plant file or XM's request, as a plant file of the folder, as ``enficc import`` writes it. Returns its name."""
    loaded = load_plant(dropped)
    name = _free_name(folder, loaded.id)
    folder.create(name, to_yaml(loaded, folder.root / name).encode())
    return name
