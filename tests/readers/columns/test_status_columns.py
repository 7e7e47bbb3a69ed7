"""A status, a flag or a mark of "disabled" is used, or stops the read: it is never passed over in silence."""

import numpy as np
import pytest

from enficc.base.errors import InputError
from enficc.base.evidence import findings_in
from tests.readers.support import by_key, read


def table(header, *rows, day=14):
    return f"time,{header}\n" + "".join(f"2022-03-{day} {10 + hour}:00,{row}\n" for hour, row in enumerate(rows))


def flagged(name, codes, day=14):
    return table(f"Speed 80 m,{name}", *(f"7.5,{code}" for code in codes.split("|")), day=day)


def gaps(channels):
    return [np.flatnonzero(~channel.valid).tolist() for channel in channels]


@pytest.mark.parametrize(
    ("name", "codes", "dropped"),
    [
        ("Disabled", "|1|1|1", [1, 2, 3]),
        ("excluded", "False|True|False|False", [1]),
        ("Icing flag", "0|1|1|1", [1, 2, 3]),
        ("Valid", "1|0|0|0", [1, 2, 3]),
        ("Válido", "x||x|x", [1]),
        ("Speed 80 m valid", "1.0|0.0|1.0|1.0", [1]),
        ("Estado", "OK|Falla|Falla|Dudoso", [1, 2, 3]),
        ("Quality", "Good|Bad|Good|Good", [1]),
    ],
)
def test_a_name_or_a_word_that_settles_the_meaning_is_used(name, codes, dropped):
    channels, evidence = read(flagged(name, codes))
    assert gaps(channels) == [dropped]
    assert by_key(evidence)["status_used"].fields["column"] == name


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("QC", "0|0|4|0"),
        ("Flag", "||E|"),
        ("status", "OK|OK|Heat|OK"),
        ("WS_flag", "0|0|1|0"),
        ("flag", "False|False|True|False"),
    ],
)
def test_a_rare_code_among_zeros_or_blanks_is_dropped_with_a_warning_that_its_cure_ends(name, codes):
    channels, evidence = read(flagged(name, codes))
    assert (gaps(channels), by_key(evidence)["status_guessed"].severity) == ([[2]], "warning")
    channels, evidence = read(flagged(name, codes), good_codes={name: [codes.split("|")[0]]})
    assert (gaps(channels), {finding.severity for finding in findings_in(evidence)}) == ([[2]], {"info"})


@pytest.mark.parametrize("codes", ["1|1|0|1", "192|192|64|192", "A|B|A|A", "0|0|1|1"])
def test_other_codes_stop_the_read_until_the_good_ones_are_listed(codes):
    with pytest.raises(InputError, match=r"file-1: the column 'QC'.*good_codes"):
        read(flagged("QC", codes))
    assert gaps(read(flagged("QC", codes), good_codes={"QC": "all"})[0]) == [[]]
    good = codes.split("|")[0]
    others = [row for row, code in enumerate(codes.split("|")) if code != good]
    assert gaps(read(flagged("QC", codes), good_codes={"qc": good})[0]) == [others]


def test_one_code_throughout_is_noted_but_not_if_another_file_has_others():
    channels, evidence = read(flagged("QC", "1|1|1|1"))
    assert (gaps(channels), by_key(evidence)["status_unvarying"].severity) == ([[]], "info")
    with pytest.raises(InputError, match="file-2: the column 'QC'"):
        read(flagged("QC", "0|0|0|0"), flagged("QC", "1|1|1|1", day=15))


def test_a_column_of_zeros_says_nothing():
    assert not [key for key in by_key(read(flagged("QC", "0|0|0|0"))[1]) if key.startswith("status")]


@pytest.mark.parametrize(
    ("name", "dropped"),
    [
        ("Spd80m_QC", [[1], [], [], []]),
        ("Spd80mB_QC", [[], [1], [], []]),
        ("Status 80m", [[1], [1], [], []]),
        ("Wind speed flag", [[1], [1], [1], []]),
        ("Temperature QC", [[], [], [], [1]]),
        ("Record status", [[1], [1], [1], [1]]),
        ("Logger status", [[1], [1], [1], [1]]),
        ("RH_QC", [[], [], [], []]),
        ("Battery status", [[], [], [], []]),
    ],
)
def test_a_status_speaks_of_what_it_names(name, dropped):
    text = table(f"Spd80m,Spd80mB,Spd40m,Air temp,RH,{name}", *(f"7,7,6,28,70,{code}" for code in "0100"))
    assert gaps(read(text)[0]) == dropped


@pytest.mark.parametrize("header", ["GHI,Flag,Air temp,Flag", "GHI,Flag,Air temp,Flag.1"])
def test_a_flag_after_each_column_is_that_columns(header):
    text = table(header, "800,0,28,0", "800,1,28,0", "800,0,28,1", "800,0,28,0")
    assert gaps(read(text)[0]) == [[1], [2]]


def test_what_a_flux_network_filled_in_is_dropped_however_much():
    text = table("SW_IN_F,SW_IN_F_QC,Tair_f,Tair_fqc,NEE,NEE_QC", "800,2,28,0,5,1", "800,2,28,1,5,3", "800,0,28,0,5,2")
    assert gaps(read(text)[0]) == [[0, 1], [1]]


def test_a_column_of_any_name_can_be_made_a_status_and_mapped_columns_keep_theirs():
    assert gaps(read(flagged("Nota", "a|b|a|a"), good_codes={"Nota": ["a"]})[0]) == [[1]]
    mapping = [{"name": "Speed 80 m", "variable": "wind_speed"}]
    assert gaps(read(flagged("Disabled", "0|1|0|0"), columns=mapping)[0]) == [[1]]


def test_a_long_table_has_one_status_for_all_its_variables():
    rows = [
        f"{variable},{value},{code}"
        for variable, value in (("GHI", 800), ("Temperatura", 28))
        for code in ("", "Dudoso")
    ]
    assert gaps(read(table("Variable,Valor,Calificador", *rows))[0]) == [[1], [1]]


def test_valid_ghi_is_the_ghi_itself():
    (ghi,), _ = read(table("Valid GHI (W/m2)", 0, 0, 0))
    assert ghi.variable == "ghi"


def test_statuses_whose_names_match_no_column_are_not_passed_over():
    text = table("GHI,Ch1 status,Air temp,Ch2 status", "800,0,28,0", "800,1,28,0", "800,0,28,1", "800,0,28,0")
    assert gaps(read(text)[0]) == [[1], [2]]


def test_the_status_of_other_equipment_counts_once_it_is_listed():
    assert gaps(read(flagged("Battery status", "0|1|0|0"), good_codes={"Battery status": [0]})[0]) == [[1]]
