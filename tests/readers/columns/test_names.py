"""Which headers are the weather, and what becomes of a column that cannot be read."""

import pytest

from enficc.base.errors import InputError
from enficc.readers.columns.vocabulary import height_in, variable_in
from tests.readers.support import by_key, read

WEATHER = {
    "wind_speed": "Spd80mN|Spd80mW|Spd 80m W|Speed 80 W|WS_80_W|Anem V 80m|WindVel|Vel. viento 10 min|Anemómetro (A)",
    "wind_direction": "Dir78mS|Dirección del viento (rad)|Wind Dir (°)|Veleta inferior",
    "ghi": "GlobHor|GHI_ref|Irradiancia plano horizontal|Downward shortwave radiation|Solar Rad.|Radiación global"
    "|Surface solar radiation downwards|Piranómetro de referencia|SW_IN_F|SW_IN_1_1_1|Rg_f",
    "temp_air": "T_Amb|Ext Temp (°C)|Upper Temp 78 m|AirTC_Avg|Temp Out|Temperatura ambiente (°)",
    "pressure": "BP_mbar|Presión atmosférica|SurfacePressure|PA_F",
}
OTHERS = (
    "Irradiancia tracker|Irradiancia seguidor|Rear irradiance|Irradiancia trasera|Pyranometer down|GHI down-facing"
    "|Downward-facing shortwave pyranometer|Irradiancia plano módulos|Irradiance in plane|Radiación 15°"
    "|RefCell Irradiance|GlobInc|DiffHor|DirHor|TArray|Albedometer radiation|UV radiation|Pyranometer temp"
    "|Pyranometer (°C)|Global (mV)|Int Temp|Upper Temp. (C)|Temperatura gabinete|Temp inversor|BackOfModuleTemp"
    "|PV Temp|Hi Temp|In Temp|Temp (%)"
    "|40m Wind Speed Dispersion|Spd80mDev|WS_80m_TMx|Time of peak speed|Hora ráfaga viento vel|Spd 80m WPD|Speed [W/m²]"
    "|Rotor speed|Z wind speed|U wind speed|WindSpeedObservationType|Wind speed availability|Dir Rad|QNH pressure"
    "|Tair_fqc|Tair_fsd|Tair_fall|Rg_fnum|SW_IN_POT|SW_OUT|TA_F_QC"
    "|ghi_clear|ghi_extra|GHI_cs|GHIcs|GHIc|CS_GHI|ghi_clr|GHI cielo claro|Radiación teórica|TOA irradiance"
    "|Top of atmosphere radiation|Global ETR|Pyranometer bottom|Ground-facing pyranometer"
)


@pytest.mark.parametrize("variable", WEATHER)
def test_names_of_the_weather(variable):
    assert [name for name in WEATHER[variable].split("|") if variable_in(name) != variable] == []


def test_names_of_other_things():
    assert [name for name in OTHERS.split("|") if variable_in(name)] == []


def table(header, row):
    return f"time,{header}\n" + "".join(f"2020-01-02 {hour}:00,{row}\n" for hour in (11, 12, 13))


def test_an_exact_name_beats_a_loose_one_and_that_is_said():
    channels, evidence = read(table("Irradiancia 1,Global,GHI,Temp 1,Air temp", "900,850,800,45,30"))
    assert [channel.name for channel in channels] == ["GHI", "Air temp"]
    assert by_key(evidence)["column_left_out.loose"].fields["columns"] == ["Irradiancia 1", "Global", "Temp 1"]


def test_a_synthesized_column_is_read_and_displaces_no_sensor():
    channels, _ = read(table("GHI synthesized,Pyranometer", "900,800"))
    assert [channel.name for channel in channels] == ["GHI synthesized", "Pyranometer"]


def test_a_spare_that_cannot_be_read_is_left_out_with_a_warning():
    (speed,), evidence = read(table("Speed 80 m,Speed 40 m", "7,broken"))
    assert (speed.height_m, by_key(evidence)["column_left_out"].severity) == (80, "warning")


@pytest.mark.parametrize(("header", "row"), [("Speed 80 m,Speed 40 m", "broken,7"), ("Speed 80 m,Dir", "7,broken")])
def test_a_column_that_nothing_stands_in_for_refuses_its_file(header, row):
    with pytest.raises(InputError, match="'broken'"):
        read(table(header, row))


@pytest.mark.parametrize(
    ("header", "value", "celsius"),
    [
        ("Tair_f", 28, 28),
        ("TA_F", 9, 9),
        ("TA_F_MDS", 28, 28),
        ("Tair_f", 301.15, 28),
        ("Temp K", 28, 28),
        ("Temp_K", 301.15, 28),
        ("Temp_F", 82.4, 28),
        ("Temp (F)", 32, 0),
        ("Temp deg F", 32, 0),
    ],
)
def test_a_last_letter_is_a_unit_only_if_the_values_bear_it_out(header, value, celsius):
    (channel,), _ = read(table(header, value))
    assert channel.values[0] == pytest.approx(celsius)


def test_a_last_letter_that_the_values_do_not_settle_is_asked_about():
    with pytest.raises(InputError, match="does not settle it"):
        read(table("Temp_F", 41))
    assert read(table("Temp_F", 41), units={"temp_air": "F"})[0][0].values[0] == pytest.approx(5)
    mapping = {"name": "Temp_F", "variable": "temp_air", "unit": "F"}
    assert read(table("Temp_F", 32), columns=[mapping])[0][0].values[0] == 0


def test_a_gap_filled_column_does_not_stand_in_for_its_measured_one():
    channels, _ = read(table("Tair_f,Tair_orig,SW_IN_F,SW_IN", "28,28,800,800"))
    assert [channel.name for channel in channels] == ["Tair_orig", "SW_IN"]


HEIGHTS_M = {
    "Spd80mNW": 80, "WS 80 m N": 80, "wind_speed_100": 100, "WindSpeed80": 80, "Velocidad_60_prom": 60,
    "WS_78.5_A": 78.5,
    "Speed 80 meters": 80, "F1_WS_80_180_MEASNET": 80, "Ch1_Mast_WS80": 80, "Viento 100 pies": 30.48, "Dir@78": 78,
    "WS_1_1_1": None, "WS_01": None, "WS10min": None, "Speed 10 min": None, "Speed 2019": None, "Speed (10 ft/s)": None,
}  # fmt: skip


def test_heights_in_names():
    assert {name: height_in(name) for name in HEIGHTS_M} == HEIGHTS_M


def test_a_pyranometer_that_reads_a_fifth_of_another_faces_the_ground():
    channels, evidence = read(table("Pyranometer 1,Pyranometer 2", "160,800"))
    assert [channel.name for channel in channels] == ["Pyranometer 2"]
    assert by_key(evidence)["column_left_out.faces_down"].fields["column"] == "Pyranometer 1"


@pytest.mark.parametrize("row", ["650,800", "0,800"])
def test_a_dirty_or_a_dead_one_is_left_to_screening(row):
    assert len(read(table("Pyranometer 1 (W/m2),Pyranometer 2 (W/m2)", row))[0]) == 2
