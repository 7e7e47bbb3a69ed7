"""What the reader decided is said once per source; a doubt about a line stays with its file."""

from collections import Counter

from enficc.base.evidence import findings_in
from tests.readers.saved_forms import as_xlsx
from tests.readers.support import read

YEARS = range(2000, 2021)


def yearly(year, stamp="{day}/01/{year} {hour:02}:00", pressure=1005, footer=""):
    rows = (
        f"{stamp.format(year=year, day=day, hour=hour, next_hour=hour + 1)},7.5,90,810,28,{pressure}\n"
        for day in (13, 14)
        for hour in range(24)
    )
    return "time,speed,direction,GHI,temperature,pressure\n" + "".join(rows) + footer


def said(*files):
    return findings_in(read(*files)[1])


def test_many_files_and_variables_give_one_note_of_each_kind():
    found = said(*(yearly(year, footer="Source: a test\n") for year in YEARS))
    notes = {finding.code: finding for finding in found}
    assert len(found) == len(notes)
    assert set(notes) == {"date_order", "rows_skipped", "clock_assumed", "stamp_label", "unit_inferred"}
    assert notes["unit_inferred"].fields["variables"] == ["wind_speed", "ghi", "temp_air", "pressure"]
    assert notes["unit_inferred"].fields["units"] == ["m/s", "W/m2", "C", "hPa"]
    assert notes["date_order"].message == "file-1 and 20 more: dates are read day first: more dates exist that way."
    assert (notes["rows_skipped"].fields["count"], notes["rows_skipped"].fields["line"]) == (21, 50)
    assert "velocidad del viento, GHI, temperatura ambiente y presión" in notes["unit_inferred"].text("es")


def test_offsets_and_hours_to_24_are_noted_once_too():
    found = said(*(yearly(year, "{year}-01-{day} {next_hour:02}:00+05:30") for year in YEARS[:4]))
    assert Counter(finding.code for finding in found) == Counter(
        ["clock_converted", "stamp_label", "hours_straddled", "unit_inferred"]
    )


def test_files_that_are_read_differently_are_told_apart():
    found = said(yearly(2000), yearly(2001), yearly(2002, "01/{day}/{year} {hour:02}:00", pressure=100_500))
    assert [finding.message for finding in found if finding.code == "date_order"] == [
        "file-1 and file-2: dates are read day first: more dates exist that way.",
        "file-3: dates are read month first: more dates exist that way.",
    ]
    (units,) = (finding.fields for finding in found if finding.code == "unit_inferred")
    assert list(zip(units["variables"], units["units"], strict=True))[-2:] == [("pressure", "hPa"), ("pressure", "Pa")]


def test_the_sheets_of_several_workbooks_are_listed_once():
    books = (as_xlsx([row.split(",") for row in yearly(year).splitlines()]) for year in YEARS[:2])
    assert [finding.text("es") for finding in said(*books) if finding.code == "sheets_read"] == [
        "Hojas leídas: file-1, hoja Datos 1; file-2, hoja Datos 1."
    ]


def test_a_warning_about_a_line_stays_with_each_file():
    found = said(*(yearly(year).replace("7.5", "fallo", 1) for year in YEARS[:2]))
    assert [(one.code, one.fields["file"], one.fields["line"]) for one in found if one.severity == "warning"] == [
        ("unreadable_values", "file-1", 2),
        ("unreadable_values", "file-2", 2),
    ]


def test_a_title_that_only_mentions_another_clock_is_a_warning_that_names_its_file():
    found = said(yearly(2000), "Exported at 10:30 UTC\n" + yearly(2001))
    (doubt,) = (finding for finding in found if finding.severity == "warning")
    assert (doubt.code, doubt.fields["file"], doubt.fields["in_title"]) == ("clock_assumed", "file-2", 0)
