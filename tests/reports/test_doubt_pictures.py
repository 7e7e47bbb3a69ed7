"""A doubt with no stored figures is drawn from what it names."""

from datetime import datetime

import pytest

from enficc.base.words import Message
from enficc.pipeline.result import Doubt
from enficc.reports.charts.doubts import picture
from tests.reports.support import BOOM, HOSTILE

MAST = "<i>mast"
APRIL = {"start": datetime(2019, 4, 1), "end": datetime(2019, 4, 30)}


def doubt(code, **facts):
    return Doubt(code, "open", "", Message(code, {"name": HOSTILE}), **facts)


@pytest.mark.parametrize(
    ("given", "drawn"),
    [
        (doubt("perhaps_not_measured", source=MAST, sensor=BOOM, **APRIL), ["In doubt", "2019-09", "2019-03-27"]),
        (doubt("speed_implausible", source=MAST, sensor=BOOM), [BOOM]),
        (doubt("too_close_to_secondary", source=MAST), ["Secondary source, m/s"]),
        (doubt("hub_far_above_mast", source=MAST), ["Anemometers", "Hub"]),
        (doubt("spline_strays"), ["s spline"]),
        (doubt("thrust_too_low"), ["Thrust coefficient"]),
        (doubt("ground_unusual"), ["Elevation, m"]),
        (doubt("cable_loss_unusual"), ["Farm layout"]),
        (doubt("of_a_later_release", enficc_without_kwh_day=1234, price_kwh_day=5), ["1,234 kWh/day"]),
    ],
    ids=lambda value: getattr(value, "code", ""),
)
def test_each_kind_of_doubt_gets_the_picture_that_shows_it(plants, given, drawn):
    markup = picture(given, plants.dossier("wind"))
    assert [text for text in drawn if text not in markup] == []
    assert "nan" not in markup


def test_a_doubt_with_nothing_to_show_has_no_picture(plants):
    assert picture(doubt("source_far_away", source="gone", sensor="gone"), plants.dossier("wind")) is None
