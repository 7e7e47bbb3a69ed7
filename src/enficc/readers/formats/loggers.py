"""Campbell's loggers, and Windographer's exports."""

from enficc.readers.containers.table import Table
from enficc.readers.formats.convention import Convention
from enficc.readers.statements import offset_in


def recognise(table: Table) -> Convention | None:
    preamble = table.preamble.lower()
    if preamble.lstrip('"').startswith("toa5"):
        # Campbell loggers stamp a record when its interval ends.
        return Convention("campbell-toa5", label="end", missing=(-7999, 7999, -6999))
    if "windographer" in preamble:
        return Convention("windographer", usual_utc_offset_h=offset_in(preamble))
    return None
