"""A row of a user's table, and a rule's objection to it."""

from typing import Any

from enficc.base.errors import InputError
from enficc.base.text import fold
from enficc.base.words import Message, msg

Row = dict[str, Any]

_YES_OR_NO = {"yes": True, "si": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class RowError(InputError):
    """Rules know no files, so the caller adds the file's name. ``line`` is None where no one row is at fault."""

    def __init__(self, table: str, line: int | None, key: str | Message, /, **fields: object) -> None:
        super().__init__(key, **fields)
        self.table, self.line = table, line

    def in_file(self, file: str) -> Message:
        if self.line is None:
            return msg("at.file", file=file, problem=self.said)
        return msg("at.line", file=file, line=self.line, problem=self.said)


def is_yes(table: str, row: Row, column: str) -> bool | None:
    """None for a blank."""
    if row[column] is not None and fold(row[column]) not in _YES_OR_NO:
        raise RowError(table, row["line"], "not_yes_or_no", column=column, value=row[column])
    return _YES_OR_NO.get(fold(row[column] or ""))
