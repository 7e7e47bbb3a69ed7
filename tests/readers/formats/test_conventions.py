"""What each known format means by its stamps and units, on small samples of our own."""

from datetime import datetime

import pytest

from enficc.base.channels import to_datetime
from enficc.base.errors import InputError
from tests.readers.formats.samples import OURS
from tests.readers.support import read
from tests.support import cli


@pytest.mark.parametrize("kind", OURS)
def test_our_own_samples(kind, tmp_path):
    text, expected = OURS[kind]
    (tmp_path / "sample.dat").write_text(text, encoding="utf-8")
    assert cli("inspect", "sample.dat", "--json").json["format"] == kind
    found = {
        channel.variable: (f"{to_datetime(channel.start_s[0]):%Y-%m-%d %H:%M}", channel.values[0])
        for channel in read(text)[0]
    }
    assert found == {
        variable: (start, pytest.approx(value, nan_ok=True)) for variable, (start, value) in expected.items()
    }


def test_the_plant_file_overrides_what_a_format_knows():
    (ghi,), _ = read(OURS["ideam-portal"][0], label="start", utc_offset_h=0, units={"ghi": "kJ/m2"}, missing=[700])
    assert to_datetime(ghi.start_s[0]) == datetime(2020, 1, 2, 8)
    assert ghi.values[0] == pytest.approx(225)
    assert not ghi.valid[1]


@pytest.mark.parametrize("kind", ["solaranywhere", "zx-lidar", "renewables-ninja"])
def test_a_title_added_above_a_file_leaves_its_clock(kind):
    original, titled = (read(title + OURS[kind][0])[0][0] for title in ("", "For the auction\n\n"))
    assert titled.start_s[0] == original.start_s[0]


def test_renewables_ninja_gives_its_wind_height_and_refuses_a_tilted_plane():
    text = OURS["renewables-ninja"][0].replace('"tilt": "0"', '"tilt": "10", "height": "120"')
    with pytest.raises(InputError, match="not GHI"):
        read(text)
    (speed,), _ = read(text.replace("electricity", "wind_speed"), wanted=["wind_speed"])
    assert (speed.height_m, speed.modelled[0].format) == (120, "renewables-ninja")
