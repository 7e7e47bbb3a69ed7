"""A faulty period may be typed with the dates that a Spanish message or a logbook gives."""

from datetime import date, datetime

import pytest
from pydantic import ValidationError

from enficc.base.words import shown
from enficc.plant.sources import Fault


@pytest.mark.parametrize("month", range(1, 13))
def test_a_date_as_a_spanish_message_prints_it_is_the_whole_day(month):
    printed = shown(date(2017, month, 4), "date", "es")
    assert Fault(start=printed, end=printed) == Fault(start=f"2017-{month:02}-04", end=f"2017-{month:02}-04")


@pytest.mark.parametrize(
    "text", ["25/11/2017 13:00", "25 nov 2017, 13:00", "25 de noviembre de 2017 1:00 p. m.", "Nov 25, 2017 13:00"]
)
def test_a_time_is_kept(text):
    fault = Fault(start=text, end=text)
    assert fault.start == fault.end == datetime(2017, 11, 25, 13)


@pytest.mark.parametrize("text", ["04/02/2017", "25/11/17", "30 feb 2017", "25/11/2017 13:00 UTC", "nov 2017", ""])
def test_what_is_ambiguous_or_no_date_is_refused(text):
    with pytest.raises(ValidationError):
        Fault(start=text, end="2030-01-01")
