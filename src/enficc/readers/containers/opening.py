"""Opening gzip, zip, Parquet, Excel and text by their content, not their name."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import polars as pl

from enficc.base import files, limits
from enficc.base.errors import InputError
from enficc.base.text import fold
from enficc.base.words import msg
from enficc.readers.containers.netcdf import Point, grid_sheet
from enficc.readers.containers.sheets import FrameSheet, Sheet, TextSheet, check_size

_ZIP, _GZIP, _PARQUET, _XLS = b"PK\x03\x04", b"\x1f\x8b", b"PAR1", b"\xd0\xcf\x11\xe0"
_NETCDF = (b"CDF\x01", b"CDF\x02", b"\x89HDF")
_OTHER_KINDS = {
    b"%PDF": "pdf",
    b"CDF\x05": "cdf5",
    b"GRIB": "grib",
    b"Rar!": "rar",
    b"7z\xbc\xaf": "7z",
}
_NESTING = 3
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>/]*>')


class _Budget:
    """What is left of the unpacked size that one file may reach, nested archives included."""

    def __init__(self, name: str) -> None:
        self._name, self._left = name, limits.UNPACKED_BYTES

    def spend(self, size_bytes: int) -> None:
        self._left -= size_bytes
        if self._left < 0:
            raise InputError(
                "file_over_limit.unpacked", file=self._name, threshold=limits.UNPACKED_BYTES // limits.MEBIBYTE
            )

    def read(self, stream: IO[bytes] | gzip.GzipFile) -> bytes:
        buffer = io.BytesIO()
        while chunk := stream.read(8 * limits.MEBIBYTE):
            self.spend(len(chunk))
            buffer.write(chunk)
        return buffer.getvalue()


@contextmanager
def _damage(name: str, kind: str) -> Iterator[None]:
    """Each library fails on a damaged file in its own ways, Rust panics included."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:
        raise InputError("file_damaged", file=name, kind=msg(f"file_kind.{kind}")) from error


def members_of(data: bytes, name: str) -> Iterator[tuple[str, bytes]]:
    """The plain files inside any gzip and zip wrapping, in name order."""
    return _unpack(data, name, _Budget(name), _NESTING)


def _unpack(data: bytes, name: str, budget: _Budget, levels: int) -> Iterator[tuple[str, bytes]]:
    if not data.startswith((_GZIP, _ZIP)):
        yield name, data
        return
    if not levels:
        raise InputError("file_over_limit.nesting", file=name, threshold=_NESTING)
    if data.startswith(_GZIP):
        try:
            inner = budget.read(gzip.GzipFile(fileobj=io.BytesIO(data)))
        except (OSError, EOFError, zlib.error) as error:
            raise InputError("file_damaged.gzip", file=name) from error
        yield from _unpack(inner, name, budget, levels - 1)
        return
    with _damage(name, "zip_or_workbook"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    names = archive.namelist()
    if len(names) > limits.ARCHIVE_MEMBERS:
        raise InputError("file_over_limit.members", file=name, value=len(names), threshold=limits.ARCHIVE_MEMBERS)
    if "xl/workbook.xml" in names:
        _check_workbook(archive, name, budget)
        yield name, data
        return
    members = [member for member in names if not member.endswith("/") and files.holds_data(member)]
    if not members or "mimetype" in names or "[Content_Types].xml" in names:
        raise InputError("no_table.archive", file=name)
    for member in files.in_natural_order(members):
        with _damage(name, "zip"), archive.open(member) as stream:
            inner = budget.read(stream)
        yield from _unpack(inner, f"{name}/{member}", budget, levels - 1)


def _check_workbook(archive: zipfile.ZipFile, name: str, budget: _Budget) -> None:
    """The Excel reader allocates a sheet's whole rectangle, so one stray far cell could take all memory."""
    for member in archive.namelist():
        with _damage(name, "workbook"), archive.open(member) as stream:
            content = budget.read(stream)
        last_row, last_column = 0, b""
        for cell in _CELL.finditer(content):
            last_row = max(last_row, int(cell[2][:12]))
            if (len(cell[1]), cell[1]) > (len(last_column), last_column):
                last_column = cell[1]
        columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last_column)))
        if last_row * columns > limits.SHEET_CELLS:
            raise InputError(
                "file_over_limit.cells",
                file=name,
                column=last_column.decode(),
                line=last_row,
                threshold=limits.SHEET_CELLS,
            )


def sheets_of(data: bytes, name: str, wanted_sheet: str | None = None, near: Point | None = None) -> list[Sheet]:
    """The tables in one unpacked file. Of a NetCDF grid, that of the node ``near`` a latitude and a longitude."""
    if not data or data[:1_000_000].isspace():
        raise InputError("file_empty", file=name)
    if kind := next((kind for mark, kind in _OTHER_KINDS.items() if data.startswith(mark)), None):
        if kind == "grib":
            raise InputError("file_kind_unread.grib", file=name)
        raise InputError("file_kind_unread", file=name, kind=msg(f"file_kind.{kind}"))
    if data.startswith(_NETCDF):
        return [grid_sheet(data, name, near)]
    if data.startswith(_PARQUET):
        return [_parquet(data, name)]
    if data.startswith((_ZIP, _XLS)):
        return _worksheets(data, name, wanted_sheet)
    return [TextSheet(name, data)]


def _parquet(data: bytes, name: str) -> Sheet:
    import pyarrow.parquet as pq

    # PyArrow, since Polars aborts the whole process on some damaged pages.
    with _damage(name, "parquet"):
        file = pq.ParquetFile(io.BytesIO(data))
        check_size(name, file.metadata.num_rows, file.metadata.num_columns)
        groups = [file.metadata.row_group(index) for index in range(file.metadata.num_row_groups)]
        _Budget(name).spend(sum(group.total_byte_size for group in groups))
        table = file.read()
        table.validate(full=True)
        frame = pl.DataFrame(table.replace_schema_metadata())
        plain = frame.select(pl.nth(index) for index, kind in enumerate(frame.dtypes) if _is_plain(kind))
        texts = [column for column, kind in plain.schema.items() if not _is_read_as_is(kind)]
        return FrameSheet(name, plain.cast(dict.fromkeys(texts, pl.String)), [plain.columns])


def _is_plain(kind: pl.DataType) -> bool:
    return not kind.is_nested() and kind not in (pl.Binary, pl.Duration, pl.Object)


def _is_read_as_is(kind: pl.DataType) -> bool:
    return kind.is_numeric() or (isinstance(kind, pl.Datetime) and kind.time_zone is None)


def _with_errors_as_text(data: bytes) -> bytes:
    """The Excel reader gives a cell such as #DIV/0! as a blank, unless it is marked as text."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {member: archive.read(member) for member in archive.namelist()}
    failed = [member for member, content in parts.items() if "worksheets/" in member and b' t="e"' in content]
    if not failed:
        return data
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for member, content in parts.items():
            archive.writestr(member, content.replace(b' t="e"', b' t="str"') if member in failed else content)
    return buffer.getvalue()


def _worksheets(data: bytes, name: str, wanted_sheet: str | None) -> list[Sheet]:
    import fastexcel

    sheets: list[Sheet] = []
    with _damage(name, "workbook"):
        workbook = fastexcel.read_excel(_with_errors_as_text(data) if data.startswith(_ZIP) else data)
        titles = [title for title in workbook.sheet_names if wanted_sheet is None or fold(title) == fold(wanted_sheet)]
        if not titles:
            raise InputError("sheet_not_found", file=name, sheet=wanted_sheet, sheets=workbook.sheet_names)
        for title in titles:
            sheet = workbook.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
            check_size(name, sheet.height, sheet.width)
            if sheet.height and sheet.width and (sheet.visible == "visible" or wanted_sheet):
                sheets.append(FrameSheet(msg("table_place.sheet", file=name, sheet=title), sheet.to_polars()))
    if not sheets:
        raise InputError("file_empty.workbook", file=name)
    return sheets
