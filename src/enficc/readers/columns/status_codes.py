"""What the codes of a status column mean, and the rows that they mark as unsound.

No standard says which code is the good one, so a meaning that the file does not settle is asked for.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from enficc.base.channels import Mask
from enficc.base.errors import InputError
from enficc.base.evidence import Finding, note, warning
from enficc.base.text import fold, shortened
from enficc.base.words import Message, msg
from enficc.readers.columns.status_columns import Status
from enficc.readers.containers.sheets import Place
from enficc.readers.formats.convention import Convention

# Our own limit. With more rows than this under other codes, the usual code may not be the good one.
_MOST_MARKED_BY_GUESS = 1 / 3
_CODES_NAMED = 8

_NO_CODE = {"", "nan", "na", "n/a", "null", "none", "-", "-999", "-9999"}
_YES = {"1", "-1", "true", "verdadero", "yes", "si", "x", "y", "t", "s"}
_NO = {"0", "false", "falso", "no", "n", "f"}
_SOUND = {
    "ok", "good", "valid", "validated", "pass", "passed", "normal", "measured", "approved", "accepted", "enabled",
    "bueno", "buena", "bien", "valido", "valida", "validado", "correcto", "medido", "aprobado", "aceptado",
}  # fmt: skip
_UNSOUND = {
    "bad", "invalid", "fail", "failed", "fault", "error", "suspect", "rejected", "disabled", "excluded", "missing",
    "estimated", "interpolated", "filled", "icing", "ice", "maintenance", "malo", "mala", "invalido", "invalida",
    "falla", "erroneo", "dudoso", "sospechoso", "rechazado", "estimado", "faltante", "mantenimiento",
}  # fmt: skip


@dataclass(frozen=True)
class Verdict:
    """On one status column of one table."""

    file: Place
    name: str
    kept: dict[str, int]
    """Rows by code."""
    dropped: dict[str, int]
    is_guessed: bool


def judge(
    status: Status, cells: pl.Series, measured: Mask, given: Sequence[str] | None, known: Convention, file: Place
) -> tuple[Mask, Verdict]:
    """The rows to drop. ``measured`` are those with a value that it speaks of, and ``given`` the user's good codes."""
    cells = cells.cast(pl.String).fill_null("")
    codes = cells.replace_strict({cell: _code(cell) for cell in cells.unique()}, return_dtype=pl.String)
    counts = dict(sorted(codes.filter(pl.Series(measured)).value_counts().rows(), key=lambda row: (-row[1], row[0])))
    if given is not None:
        good, is_guessed = {"", *map(_code, given)}, False
    else:
        good, is_guessed = _good_codes(status, counts, known, file)
    kept = {code: count for code, count in counts.items() if code in good}
    dropped = {code: count for code, count in counts.items() if code not in good}
    unsound = np.asarray(codes.is_in(list(dropped)).to_numpy())
    return unsound, Verdict(file, status.name, kept, dropped, is_guessed)


def _code(cell: str) -> str:
    """Alike however a spreadsheet wrote it: 1, 1.0 and 1,00."""
    text = fold(cell)
    whole, _, fraction = text.replace(",", ".").partition(".")
    if whole.removeprefix("-").isdecimal() and len(whole) < 20 and not fraction.strip("0"):
        text = str(int(whole))
    return "" if text in _NO_CODE else text


def _good_codes(status: Status, counts: dict[str, int], known: Convention, file: Place) -> tuple[set[str], bool]:
    """And whether that is a guess."""
    is_yes_or_no = counts.keys() <= {"", *_YES, *_NO}
    if status.sense == "marks_unsound" and is_yes_or_no:
        return {"", *_NO}, False
    if status.sense == "marks_sound" and is_yes_or_no:
        # Where only the good rows are ticked, a blank is a no.
        return _YES | ({""} if counts.keys() - _YES - {""} or counts.keys() == {""} else set()), False
    good = {"", known.sound_code, *_SOUND}
    unknown = counts.keys() - good - _UNSOUND
    is_of_a_flux_network = status.name.lower().endswith(("_f_qc", "_f_mds_qc", "_fqc"))
    if not unknown or known.status == "known" or is_of_a_flux_network:
        return good, False
    if len(counts) == 1:
        return set(counts), True
    if "false" in counts and "true" in counts and "flag" in status.name.lower():
        good.add("false")
    if sum(count for code, count in counts.items() if code not in good) <= _MOST_MARKED_BY_GUESS * sum(counts.values()):
        return good, True
    raise _unsettled(file, status.name, counts)


def _unsettled(file: Place, name: str, counts: dict[str, int]) -> InputError:
    return InputError("status_unknown", file=file, column=name, codes=_listed(counts))


def _listed(counts: dict[str, int]) -> list[Message]:
    return [
        msg("status_code", code=shortened(code, 30), count=count) if code else msg("status_code.blank", count=count)
        for code, count in list(counts.items())[:_CODES_NAMED]
    ]


def _summed(parts: Iterable[dict[str, int]]) -> dict[str, int]:
    total: dict[str, int] = defaultdict(int)
    for counts in parts:
        for code, count in counts.items():
            total[code] += count
    return total


def on_statuses(source: str, verdicts: Sequence[Verdict]) -> list[Finding]:
    """One finding for each column. A code that was kept for being a file's only one must be so in all the files."""
    findings = []
    for name in dict.fromkeys(verdict.name for verdict in verdicts):
        own = [verdict for verdict in verdicts if verdict.name == name]
        kept, dropped = _summed(one.kept for one in own), _summed(one.dropped for one in own)
        unvarying = [one for one in own if one.is_guessed and not one.dropped]
        if unvarying and len(kept.keys() | dropped.keys()) > 1:
            raise _unsettled(unvarying[0].file, name, _summed([kept, dropped]))
        if unvarying:
            findings.append(note("status_unvarying", source=source, column=name, code=shortened(next(iter(kept)), 30)))
        elif any(one.is_guessed for one in own):
            findings.append(warning("status_guessed", source=source, column=name, codes=_listed(dropped)))
        elif dropped:
            findings.append(note("status_used", source=source, column=name, codes=_listed(dropped)))
    return findings
