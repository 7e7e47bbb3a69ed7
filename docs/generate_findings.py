"""Writes findings.md from the English catalogues' comments: `make schemas`. A test fails if it is out of date."""

import re
from pathlib import Path

import polib

CATALOGUES = Path(__file__).parent.parent / "src" / "enficc" / "base" / "locale" / "en"
SECTIONS = {
    "Doubts about the weather": ["screening", "mast"],
    "The series and its rules": ["series"],
    "Equipment and the energy models": ["models"],
    "A run and its figures": ["pipeline", "dataflow"],
    "Measurement files": ["readers", "base"],
    "The plant file": ["plant", "layout", "demo"],
    "Downloads": ["fetch"],
    "Commands, reports and analyses": ["cli", "labels", "report", "analysis", "stored_runs", "sweep", "xm_request"],
    "The offer": ["offer"],
    "The workbench": ["workbench"],
    "The lake and the service": ["service"],
    "CREG 057 and 018": ["market"],
}
OPENING = """# Findings and errors

Every note, warning, rejection and input error has one of these codes, which `--json` and the lake give.
A code is stable, and its wording may change. `make schemas` writes this page from the catalogues.
"""


def _rows(rooms: list[str]) -> list[str]:
    rows = []
    for entry in (entry for room in rooms for entry in polib.pofile(str(CATALOGUES / f"{room}.po"))):
        comment = " ".join(entry.comment.split()).replace("|", r"\|")
        if explained := re.fullmatch(r"Meaning: (.*) Cure: (.*)", comment):
            rows.append(f"| `{entry.msgid.partition('.')[0]}` | {explained[1]} | {explained[2]} |")
    return sorted(rows)


def page() -> str:
    sections = [
        "\n".join([f"## {title}", "", "| code | meaning | cure |", "|---|---|---|", *_rows(rooms), ""])
        for title, rooms in SECTIONS.items()
    ]
    return "\n".join([OPENING, *sections])


if __name__ == "__main__":
    Path(__file__).with_name("findings.md").write_text(page(), encoding="utf-8")
