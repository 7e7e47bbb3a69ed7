"""A refused file reads wholly in Spanish: its place, its cause and its cure."""

import gzip
import re
from pathlib import Path

import pytest

from enficc.base import files
from enficc.base.errors import InputError
from tests.readers.saved_forms import as_xlsx
from tests.readers.support import read

ENGLISH = re.compile(
    r"(?i)\b(the|is|are|it|its|of|to|and|or|not|in|at|with|this|file|line|sheet|column|rows?|first|set|workbook)\b"
)
TOP = "fecha,temperatura\n"
REFUSED = {
    "file_empty": b"",
    "file_kind_unread": b"%PDF-1.7",
    "file_not_text": b"abc\0defghijklm",
    "file_damaged": b"PK\x03\x04roto",
    "file_damaged.gzip": gzip.compress(TOP.encode())[:-6],
    "no_table.rows": "solo texto\n",
    "no_table.sheets": as_xlsx([["nada"]]),
    "time_not_found": "a,temperatura\n1,20\n2,21\n",
    "column_not_found.variables": "fecha,otra\n2020-01-02 00:00,20\n",
    "columns_slipped.row": TOP + "2020-01-02 00:00,20\n2020-01-02 01:00,21,5\n",
    "date_order_ambiguous": TOP + "03/04/2020 00:00,20\n03/04/2020 01:00,21\n",
    "stamp_unreadable": TOP + "2020-01-02 00:00,20\n2020-02-30 01:00,21\n",
    "stray_year.outside": TOP + "2020-01-02 00:00,20\n2201-01-02 01:00,21\n",
    "step_too_coarse.daily": TOP + "".join(f"2020-01-{day:02} 00:00,20\n" for day in range(1, 20)),
    "cell_unreadable.many": TOP + "2020-01-02 00:00,20\n2020-01-02 01:00,fallo\n",
    "decimal_mark_ambiguous": "fecha;presión\n2020-01-02 00:00;1.013\n2020-01-02 01:00;998\n",
    "unit_ambiguous": TOP + "2020-01-02 00:00,81\n2020-01-02 01:00,79\n",
    "column_unit_unknown": "fecha,velocidad (cm/s)\n2020-01-02 00:00,81\n",
    "unit_impossible": "fecha,GHI (kWh/m2)\n2020-01-02 12:00,810\n2020-01-02 13:00,700\n",
    "stations_mixed": "estación," + TOP + "A,2020-01-02 00:00,20\nB,2020-01-02 01:00,21\n",
    "download_unfit.era5_heights": "valid_time,u100,v10\n2020-01-02 18:00:00,-5.0,0.0\n",
    "download_unfit.pvgis_tracking": "time,G(i)\n20200102:1710,600.0\n20200102:1810,500.0\n",
}


@pytest.mark.parametrize("key", REFUSED)
def test_a_refusal_holds_no_english_but_names_and_keys(key):
    with pytest.raises(InputError) as refusal:
        read(REFUSED[key])
    error = refusal.value
    assert error.said.key == key
    assert "file-1" in error.text("es")
    english, spanish = (ENGLISH.findall(re.sub(r"`.*?`|file-1", "", error.text(code))) for code in ("en", "es"))
    assert bool(english)
    assert spanish == []


def test_a_sheet_and_its_line_are_named_in_spanish():
    with pytest.raises(InputError) as refusal:
        read(as_xlsx([["fecha", "temperatura"], ["2020-01-02 00:00", 20], ["2020-02-30 01:00", 21]]))
    assert refusal.value.text("es").startswith("file-1, hoja Datos 1, línea 4: '2020-02-30 01:00' no es una fecha")
    assert str(refusal.value).startswith("file-1, sheet Datos 1, line 4: '2020-02-30 01:00' is not a date")


def test_the_reason_that_the_system_gives_is_in_spanish_too():
    Path("datos").touch()
    with pytest.raises(InputError) as refusal:
        files.write_output(Path("datos/salida.csv"), b"")
    assert "no se puede escribir: ya existe un archivo con ese nombre." in refusal.value.text("es")
    assert "cannot write it: File exists." in str(refusal.value)
