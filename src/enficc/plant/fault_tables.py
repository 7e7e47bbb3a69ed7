"""A source's faulty periods, from a table of the user's or from a Windographer flagging log."""

import re
from datetime import timedelta

from enficc.base.errors import InputError
from enficc.base.evidence import Finding
from enficc.base.text import fold, shortened, squash
from enficc.plant.inline_table import Rows, is_status, read_side_table, table_row, warn_if_rows_differ
from enficc.readers.records import Field, Records, has_column, records_in


def _time_headed(words: str) -> tuple[str]:
    """Such as ``Fecha de inicio``, ``Start date UTC`` or ``Hora final``."""
    around = "fecha|hora|dia|date|time|datetime|timestamp|stamp|de|del|la|y|and|utc|gmt|cot|local|falla|fault|periodo?"
    return (rf"^(({around}) )*({words})( ({around}))*$",)


_START = _time_headed("start|begin|beginning|from|inicio|inicial|desde|comienzo")
_END = _time_headed("end|stop|finish|to|until|fin|final|finalizacion|terminacion|hasta")
_SENSOR = Field(
    "sensor",
    "text",
    ("variable", "channel", "canal"),
    required=False,
    patterns=(
        r"^((nombre|id) (del? )?)?(sensor(es|s)?|canal|channel|columna?|senal|signal)( (name|id|afectad[oa]s?))?$",
        r"^(instrumento?|equipo|device|dispositivo|parametro|parameter)( afectado)?$",
    ),
)
_FAULTS = [
    _SENSOR,
    Field("start", "time", ("inicio", "desde", "from", "start time"), patterns=_START),
    Field("end", "end_time", ("stop", "fin", "hasta", "to", "end time"), patterns=_END),
    Field("reason", "text", ("motivo", "causa"), required=False),
]
_FLAGGING_LOG = [
    Field("data_column", "text"),
    Field("flag_name", "text", ("flag",), may_be_blank=True),
    Field("start_time", "time", patterns=_START),
    Field("end_time", "time", patterns=_END),
]
# Columns that name no sensor, whatever they hold.
_REMARK = re.compile(
    r"(comments?|comentarios?|notes?|notas?|remarks?|observacion(es)?|descrip[ct]ion|cause|razon|dura[ct]ion\w*"
    r"|timesteps|responsable|author|autor|no?|nro|item|)"
)
_OF_THE_CLOCK = re.compile(r"time ?zone|\btz\b|zona horaria|\bhuso|\butc\b|\bgmt\b|^(hora|time|hour)\b")
_OF_THE_HEIGHT = re.compile(r"height|altura|level|nivel")


def is_of_faults(data: bytes, name: str) -> bool:
    """A flagging log, or a table of periods with a sensor or a reason. Measurements may have a start and an end too."""
    try:
        if has_column(data, name, _FLAGGING_LOG[0]):
            return True
        start, end, reason = _FAULTS[1:]
        has_periods = has_column(data, name, start) and has_column(data, name, end)
        return has_periods and (has_column(data, name, reason) or has_column(data, name, _SENSOR))
    except InputError:  # The reader of measurements will say what is wrong with it.
        return False


def read_faults(data: bytes, name: str, utc_offset_h: float, *, is_declared: bool) -> tuple[Rows, Rows, list[Finding]]:
    """Faults, which are on the plant's clock of ``utc_offset_h``; flags, which are on the files'; and findings."""
    if not has_column(data, name, _FLAGGING_LOG[0]):
        rows, records = read_side_table(data, name, _FAULTS, "faults", utc_offset_h)
        return list(rows), [], _on_unread_columns(records)
    return _read_flagging_log(data, name, utc_offset_h, is_declared=is_declared)


def _on_unread_columns(records: Records) -> list[Finding]:
    """Without its sensor a fault drops every sensor, so no column that might be it is passed over."""
    file, findings = records.table.name, list(records.findings)
    for header, cells in records.unread_cells().items():
        words = fold(header).replace("_", " ")
        if _OF_THE_CLOCK.search(words):
            raise InputError("faults_unclear.clock", file=file, column=shortened(header))
        if _SENSOR.name in records.absent and not _REMARK.fullmatch(squash(header)):
            raise InputError("faults_unclear.sensor", file=file, column=shortened(header))
        if is_status(header) or _OF_THE_HEIGHT.search(words):
            findings += warn_if_rows_differ(file, header, cells)
    return findings


def _read_flagging_log(
    data: bytes, name: str, utc_offset_h: float, *, is_declared: bool
) -> tuple[Rows, Rows, list[Finding]]:
    records = records_in(data, name, _FLAGGING_LOG, utc_offset_h)
    faults: Rows = []
    flags: Rows = []
    for line, column, reason, start, end in records.frame.rows():
        if end <= start:
            raise InputError("flag_reversed", file=name, line=line)
        # A declared series is never changed, and its faults are only reported.
        if is_declared or records.states_clock:
            fault = {"sensor": column, "start": start, "end": end - timedelta(seconds=1), "reason": reason or ""}
            faults.append(table_row(fault, name, line))
        else:
            flags.append({"column": column, "start": start, "end": end, "reason": reason or ""})
    return faults, flags, []
