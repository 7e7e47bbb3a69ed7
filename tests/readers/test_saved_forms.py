"""One wind table and one solar table, saved in every way that people save them, must read as the clean file does."""

import numpy as np
import pytest

from enficc.base.errors import InputError
from tests.readers.saved_forms import FORMS, Form, as_csv, as_xls, as_xlsx, clean, grid
from tests.readers.support import read


def assert_reads_clean(technology, data):
    channels, _ = read(data)
    stamps, *columns = zip(*clean(technology), strict=True)
    assert [channel.variable for channel in channels] == {
        "wind": ["wind_speed", "wind_direction", "temp_air", "pressure"],
        "solar": ["ghi", "temp_air"],
    }[technology]
    for channel, values in zip(channels, columns, strict=True):
        np.testing.assert_array_equal(channel.start_s, np.array(stamps, dtype="datetime64[s]").astype(int))
        np.testing.assert_allclose(channel.values, values)


@pytest.mark.parametrize("container", ["csv", "xlsx", "xls"])
@pytest.mark.parametrize("technology", ["wind", "solar"])
@pytest.mark.parametrize("name", FORMS)
def test_each_form_reads_as_the_clean_file(name, technology, container):
    rows = grid(technology, FORMS[name])
    assert_reads_clean(
        technology,
        as_csv(rows, FORMS[name]) if container == "csv" else {"xlsx": as_xlsx, "xls": as_xls}[container](rows),
    )


def test_sheets_may_split_a_series_but_not_disagree():
    header, *body = grid("solar", Form())
    assert_reads_clean("solar", as_xlsx([header, *body[:50]], [header, *body[50:]]))
    rivals = as_xlsx([header, *body], [header, *([stamp, ghi, 20] for stamp, ghi, _ in body)])
    with pytest.raises(InputError, match="Choose one with `sheet`"):
        read(rivals)
    assert set(read(rivals, sheet="datos 2")[0][1].values) == {20}
