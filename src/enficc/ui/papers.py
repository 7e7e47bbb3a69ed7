"""What is downloaded: the report, the Formatos and XM's request. This is a job for a worker."""

import io
import tempfile
import warnings
import zipfile
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Literal

from enficc import api
from enficc.base.catalogues import Language
from enficc.base.errors import InputError
from enficc.base.language import current_language
from enficc.base.progress import announce
from enficc.base.words import msg
from enficc.pipeline.request import make_job
from enficc.plant.load import plant_from_bytes
from enficc.ui import listing
from enficc.ui.folder import Folder

Kind = Literal["pdf", "html", "formatos", "request"]


@dataclass(frozen=True)
class Paper:
    name: str
    data: bytes


def paper(folder: Folder, name: str, known: bytes, run_id: str, kind: Kind) -> tuple[Paper | None, list[str]]:
    """Of the run that the page shows, which is stored first; and what there is to say of it."""
    folder.require_unchanged(name, known)
    loaded = plant_from_bytes(known, name)
    if make_job(loaded).run_id != run_id:
        raise InputError("edit_refused.data_changed", file=name)
    listing.require_own_id(folder, name, loaded.id)
    result = api.run(loaded, lake=folder.lake)
    announce(msg("ui.stage.papers"))
    is_report = kind in ("pdf", "html")
    run = f"{result.plant_id}/{result.run_id}"
    written, said = _written(folder, run, kind if is_report else None, current_language())
    shown_already = {finding.text() for finding in result.findings}
    remarks = [text for text in said if text not in shown_already]
    if is_report:
        return Paper(f"{loaded.id}.{kind}", written[f"report.{kind}"]), remarks
    wanted = {file: data for file, data in written.items() if file.startswith("xm-") == (kind == "request")}
    if not wanted:
        return None, remarks
    return Paper(f"{loaded.id}-{'xm' if kind == 'request' else kind}.zip", _zipped(wanted)), remarks


@lru_cache(maxsize=1)
def _written(folder: Folder, run: str, report: str | None, language: Language) -> tuple[dict[str, bytes], list[str]]:
    """A report in that format, or else the export, which takes seconds and serves two downloads; and the warnings."""
    with tempfile.TemporaryDirectory(dir=folder.scratch) as out, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        if report is None:
            paths = api.export(run, lake=folder.lake, out=out)
        else:
            paths = api.report(run, lake=folder.lake, out=Path(out, f"report.{report}"), language=language)
        said = [str(one.message) for one in caught if one.category is UserWarning]
        return {path.name: path.read_bytes() for path in paths}, said


def _zipped(contents: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    return buffer.getvalue()
