"""What is downloaded: the report, the Formatos and XM's request. This is a job for a worker."""

import io
import tempfile
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from enficc import api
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
    with tempfile.TemporaryDirectory(dir=folder.scratch) as out, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        if kind == "pdf" or kind == "html":
            (page,) = api.report(result, out=Path(out, f"report.{kind}"), language=current_language())
            made: Paper | None = Paper(f"{loaded.id}.{kind}", page.read_bytes())
        else:
            wanted = [
                path for path in api.export(result, out=out) if path.name.startswith("xm-") == (kind == "request")
            ]
            made = Paper(f"{loaded.id}-{'xm' if kind == 'request' else kind}.zip", _zipped(wanted)) if wanted else None
    shown_already = {finding.text() for finding in result.findings}
    said = [str(one.message) for one in caught if one.category is UserWarning]
    return made, [text for text in said if text not in shown_already]


def _zipped(paths: list[Path]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in paths:
            archive.write(path, path.name)
    return buffer.getvalue()
