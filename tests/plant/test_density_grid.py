"""Power curves whose headers are bare air densities."""

import io

import pytest
import xlsxwriter

from enficc.base.errors import InputError
from enficc.plant.equipment.curve_table import read_curve_table

SPEEDS = [1.0, 3.5, 5, 8, 12, 25]
THIN_KW, STANDARD_KW = [0, 60, 280, 1290, 3000, 3000], [0, 73, 302, 1375, 3000, 3000]
THIN_CT, STANDARD_CT = [0.95, 0.85, 0.82, 0.8, 0.45, 0.05], [0.9, 0.84, 0.81, 0.79, 0.4, 0.04]
POWER, THRUST = (THIN_KW, STANDARD_KW), (THIN_CT, STANDARD_CT)


def grid(header, *columns, speeds=SPEEDS):
    return "\n".join([header, *(";".join(map(str, row)) for row in zip(speeds, *columns, strict=False))]) + "\n"


def workbook():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        for title, columns in (("Ct", THRUST), ("Potencia", POWER)):
            sheet = book.add_worksheet(title)
            for row, cells in enumerate([("Velocidad", 1.15, 1.225), *zip(SPEEDS, *columns, strict=True)]):
                sheet.write_row(row + 1, 1, cells)
    return stream.getvalue()


STACKED = grid("Power [kW]\n;Air density [kg/m3]\nWind speed [m/s];1.15;1.225", *POWER) + grid(
    "\nCt values\n;Air density [kg/m3]\nWind speed [m/s];1.15;1.225", *THRUST
)
LAYOUTS = {
    "one under another": STACKED,
    "decimal commas": STACKED.replace(".", ","),
    "a sheet each": workbook(),
    "merged titles": grid("Speed;Power [kW];;Cp;;Ct;\nm/s" + ";1.15;1.225" * 3, *POWER, *THRUST[::-1], *THRUST),
    "side by side": grid("Ct;;;Power [W]\nSpeed;1.15 kg/m³;1.225 kg/m³;Speed;1.15 kg/m³;1.225 kg/m³", *THRUST, SPEEDS,
                         *([1000 * kw for kw in column] for column in POWER)),
}  # fmt: skip


def read(content, density=None):
    table = read_curve_table(content if isinstance(content, bytes) else content.encode(), "curve", density)
    return table.column_density_kg_m3, *map(list, zip(*table.points, strict=True))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_density_gives_its_own_power_and_thrust(layout):
    assert read(LAYOUTS[layout]) == (1.225, SPEEDS, STANDARD_KW, STANDARD_CT)
    assert read(LAYOUTS[layout], 1.15) == (1.15, SPEEDS, THIN_KW, THIN_CT)


@pytest.mark.parametrize("title", ["", "V112 3.0 MW\n", "Power and Ct curves\n"])
def test_one_column_of_thrust_serves_every_density(title):
    content = grid(f"{title}Wind speed;1.15;1.225;Ct", *POWER, STANDARD_CT)
    assert read(content, 1.15) == (1.15, SPEEDS, THIN_KW, STANDARD_CT)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (grid("Speed;1.15;1.225", *POWER), "both are needed"),
        (grid("Speed;1.15;1.225;1.15;1.225", *POWER, *THRUST), "both are needed"),
        (grid("Speed;1.15;1.225;Ct", *THRUST, THIN_CT), "with its true unit"),
        (STACKED + STACKED, "several columns"),
        (STACKED.replace("25;0.05;0.04\n", ""), "different wind speeds"),
        (STACKED.replace("1375", "l375"), "line 7: power_kw is 'l375'"),
        (STACKED.replace("8;1290", "B;1290"), "line 7: speed_m_s is 'B'"),
        (STACKED.replace("1.225", "1.2"), "no curve for 1.225"),
    ],
)
def test_what_is_unclear_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        read(content)
